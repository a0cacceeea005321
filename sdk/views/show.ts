import { type ComponentChild, options, render } from "preact";
import { viewsLink } from "../plugin/powers/views.ts";
import { Element } from "./elements.ts";

export interface Shown {
  /** Renders anew. Components keep their state, as with Preact's `render`. */
  update(content: ComponentChild): void;
  close(): void;
}

type Handler = (detail: unknown) => unknown;

// Effects run in the turn that caused them. A timer would let emulated time pass.
options.requestAnimationFrame = queueMicrotask;

/** The root of each `show`, with the elements that the host knows of. */
const roots = new Set<Map<number, Element>>();

function deliver({ id, name, detail }: { id: number; name: string; detail: unknown }): void {
  const element = roots.values().find((elements) => elements.has(id))?.get(id);
  (element?.spec[`on${name[0].toUpperCase()}${name.slice(1)}`] as Handler | undefined)?.(detail);
}

function bytesAsText(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength).toBase64()
    : value;
}

/** Each view's nodes, parents first. A view that stands inside another is a view of its own, in front of it. */
function flatten(root: Element, elements: Map<number, Element>): Map<number, object[]> {
  const views = new Map<number, object[]>();
  function visit(element: Element, nodes?: object[]): void {
    const { id, localName: type, spec, parentNode, childNodes } = element;
    if (type === "text" && spec.text === "" && Object.keys(spec).length === 1) return;
    if (type === "view") views.set(id, nodes = []);
    if (!nodes) throw new TypeError("widgets must stand in a Dialog, a Window, a Screen or an Overlay");
    const on = Object.keys(spec).filter((key) => /^on[A-Z]/.test(key) && spec[key]);
    const data = Object.fromEntries(Object.entries(spec).filter(([key]) => !/^on[A-Z]/.test(key)));
    const events = on.map((key) => key[2].toLowerCase() + key.slice(3));
    nodes.push({ ...data, id, type, parent: type === "view" ? undefined : parentNode!.id, on: events });
    elements.set(id, element);
    for (const child of childNodes) visit(child, nodes);
  }
  elements.clear();
  for (const child of root.childNodes) visit(child);
  return views;
}

/** Shows a Dialog, a Window, a Screen or an Overlay, or a component that renders some. Needs `views`. */
export function show(content: ComponentChild): Shown {
  const link = viewsLink();
  const elements = new Map<number, Element>();
  let sent = new Map<number, string>(), isDue = false;

  function send(): void {
    isDue = false;
    const views = new Map([...flatten(root, elements)].map(([id, nodes]) => [id, JSON.stringify(nodes, bytesAsText)]));
    for (const id of sent.keys()) if (!views.has(id)) link.tell("views.close", { id });
    for (const [id, json] of views) if (json !== sent.get(id)) link.tell("views.show", { nodes: JSON.parse(json) });
    sent = views;
  }

  const root = new Element("root", () => {
    if (!isDue) link.atTurnEnd(send);
    isDue = true;
  });
  const renderInRoot = (content: ComponentChild): void => render(content, root as never);
  link.on("views.event", deliver);
  roots.add(elements);
  renderInRoot(content);
  return {
    update: (content) => void (roots.has(elements) && renderInRoot(content)),
    // Not at once, since a component may close its own view while it renders.
    close: () => void (roots.delete(elements) && queueMicrotask(() => renderInRoot(null))),
  };
}
