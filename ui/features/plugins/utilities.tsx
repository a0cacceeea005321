/** How to reach each plugin that says so in its manifest. */
import type { VNode } from "preact";
import { Empty, Section } from "../../page/widgets.tsx";
import { plugins } from "./link.ts";
import type { PluginSummary } from "./messages.ts";

function utilities(state: "running" | "idle"): PluginSummary[] {
  return (plugins.state.value ?? []).filter((plugin) => plugin.howTo && plugin.state === state);
}

function Ways({ title, list }: { title: string; list: readonly PluginSummary[] }): VNode | null {
  return list.length === 0 ? null : (
    <Section title={title}>
      <dl class="ways">
        {list.map(({ name, description, howTo }) => (
          <div key={name} title={description}>
            <dt class="name">{name}</dt>
            <dd>{howTo}</dd>
          </div>
        ))}
      </dl>
    </Section>
  );
}

export function UtilitiesPanel(): VNode {
  const running = utilities("running"), idle = utilities("idle");
  if (running.length + idle.length === 0) return <Empty icon="keyboard">No plugin says how it is reached.</Empty>;
  return (
    <div class="utilities stack" role="region" aria-label="How to reach them" tabIndex={0}>
      <Ways title="Running now" list={running} />
      <Ways title="On demand" list={idle} />
    </div>
  );
}

/** Leads a newcomer to the panel. */
export function UtilitiesHint(): VNode | null {
  const names = utilities("running").map(({ name }) => name);
  return names.length === 0 ? null : <p class="hint">Utilities tells how to reach {names.join(", ")}.</p>;
}
