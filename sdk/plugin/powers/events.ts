import type { EventKind, EventOf, MachineEvent } from "../../../kernel/events.ts";
import type { Link } from "../link.ts";
import type { Remove } from "../protocol.ts";

export interface Events {
  /** Observes the machine. Events come in order, in one batch for each frame. Needs `events:KIND`. */
  on<Kind extends EventKind>(kind: Kind, listener: (event: EventOf<Kind>) => unknown): Remove;
}

export function events(link: Link): Events {
  const listeners = new Map<EventKind, Set<(event: never) => unknown>>();
  link.on("event", (event: MachineEvent) => {
    for (const listener of [...listeners.get(event.kind) ?? []]) listener(event as never);
  });
  return {
    on(kind, listener): Remove {
      const own = (event: never): unknown => listener(event);
      const ofKind = listeners.get(kind) ?? new Set();
      if (ofKind.size === 0) link.ask("events.listen", { kind, wanted: true });
      listeners.set(kind, ofKind.add(own));
      return () => {
        if (ofKind.delete(own) && ofKind.size === 0) link.tell("events.listen", { kind, wanted: false });
      };
    },
  };
}
