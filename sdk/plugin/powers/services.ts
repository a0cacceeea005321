import type { Link } from "../link.ts";
import { pack, unpack } from "../values.ts";

/** A service as its users see it. Arguments and results are JSON, bytes, and functions, which can be called back. */
export type Remote<Service> = {
  readonly [Name in keyof Service]: Service[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

export interface Services {
  /** Offers methods under the plugin's own name. Given a function, each caller gets methods of its own. */
  provide<Service extends object>(service: Service | ((caller: string) => Service)): void;
  /** Another plugin's methods. It is started by the first call. Needs `service:NAME`, as `state` does. */
  use<Service extends object>(name: string): Remote<Service>;
  state(name: string): "missing" | "installed" | "running";
}

type Method = (...args: unknown[]) => unknown;

interface Arrival {
  readonly id: number;
  readonly caller: string;
  /** A name, or the number of a function that was handed to the caller. */
  readonly method: string | number;
  readonly args: string;
}

export function services(link: Link, activated: Promise<void>): Services {
  let serviceFor: (caller: string) => object = () => ({});
  /** For each other plugin, the functions that it was handed. */
  const handed = new Map<string, unknown[]>();

  function packFor(peer: string, value: unknown): string {
    const functions = handed.get(peer) ?? [];
    handed.set(peer, functions);
    return pack(value, (item) => {
      if (typeof item !== "function") return item;
      return { $function: functions.includes(item) ? functions.indexOf(item) : functions.push(item) - 1 };
    });
  }

  function unpackFrom<Value>(peer: string, text: string): Value {
    return unpack(text, (item) => {
      const number = (item as { $function?: unknown } | null)?.$function;
      return typeof number === "number" ? remote(peer, number) : item;
    });
  }

  const remote = (name: string, method: string | number): Method => async (...args) =>
    unpackFrom<unknown[]>(name, await link.request("services.call", { name, method, args: packFor(name, args) }))[0] ??
      undefined;

  function find({ caller, method }: Arrival): Method {
    const service = serviceFor(caller) as Record<string, unknown>;
    const found = typeof method === "number" ? handed.get(caller)?.[method] : service[method];
    if (typeof found !== "function" || method in Object.prototype) throw new Error(`it has no method ${method}`);
    return found.bind(service);
  }

  link.on("services.call", async (arrival: Arrival) => {
    const { id, caller, args } = arrival;
    // A function that it has handed out may be just what its activation waits for.
    if (typeof arrival.method === "string") await activated;
    try {
      const result = await find(arrival)(...unpackFrom<unknown[]>(caller, args));
      link.tell("services.return", { id, result: packFor(caller, [result]) });
    } catch (error) {
      link.tell("services.return", { id, error: error instanceof Error ? error.message : String(error) });
    }
  });

  return {
    provide(service): void {
      const made = new Map<string, object>();
      serviceFor = (caller) => {
        if (!made.has(caller)) made.set(caller, typeof service === "function" ? service(caller) : service);
        return made.get(caller)!;
      };
    },
    // With no `then`, so that a service can be the result of an async function.
    use: (name) =>
      new Proxy({}, {
        get: (_, key) => typeof key === "string" && key !== "then" ? remote(name, key) : undefined,
      }) as never,
    state: (name) => link.ask("services.state", { name }),
  };
}
