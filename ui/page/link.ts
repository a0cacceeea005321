/** The page's end of the WebSocket. */
import { type Signal, signal } from "@preact/signals";
import type { z } from "zod";
import type { Protocol, ResultOf, ServerMessage } from "../protocol.ts";
import { show } from "./notices.tsx";

const RETRY_MS = 1000;
const FORBIDDEN = 403;

type Arguments<Schema extends z.ZodType> = undefined extends z.input<Schema> ? [args?: z.input<Schema>]
  : [args: z.input<Schema>];

/** The page's half of a feature. */
export interface Link<P extends Protocol> {
  /** Undefined until the server has first told it. */
  readonly state: Signal<P["state"] | undefined>;
  /** Rejects with a `Refusal`, which is shown to the user unless it is caught. */
  ask<Command extends keyof P["commands"]>(
    command: Command,
    ...args: Arguments<P["commands"][Command]>
  ): Promise<ResultOf<P, Command>>;
  /** For frequent commands: there is no reply. */
  tell<Command extends keyof P["commands"]>(command: Command, ...args: Arguments<P["commands"][Command]>): void;
  onNews(listener: (news: P["news"]) => void): void;
  fileAddress(key: string): string;
}

export class Refusal extends Error {}

/** `refused` means that the address has no token, or that of an earlier boot. */
export const connection: Signal<"opening" | "open" | "lost" | "refused"> = signal("opening");

const token = new URLSearchParams(location.search).get("token") ?? "";
const states = new Map<string, Signal<unknown>>();
const newsListeners: { feature: string; listener: (news: unknown) => void }[] = [];
const binaryListeners = new Map<number, (buffer: ArrayBuffer) => void>();
const pending = new Map<number, PromiseWithResolvers<unknown>>();
let socket: WebSocket | undefined;
let requests = 0;

export function address(path: string): string {
  return `/${path}?token=${encodeURIComponent(token)}`;
}

function stateOf(feature: string): Signal<unknown> {
  if (!states.has(feature)) states.set(feature, signal());
  return states.get(feature)!;
}

function send(request: object): boolean {
  if (socket?.readyState !== WebSocket.OPEN) return false;
  socket.send(JSON.stringify(request));
  return true;
}

export function connect<P extends Protocol>(feature: P["name"]): Link<P> {
  return {
    state: stateOf(feature),
    ask(command, ...[args]): Promise<never> {
      const id = ++requests;
      if (!send({ id, feature, command, args })) return Promise.reject(new Refusal("Trapline is not running."));
      pending.set(id, Promise.withResolvers());
      return pending.get(id)!.promise as Promise<never>;
    },
    tell: (command, ...[args]) => send({ feature, command, args }),
    onNews: (listener) => newsListeners.push({ feature, listener }),
    fileAddress: (key) => address(`files/${feature}/${key}`),
  };
}

export function onBinary(channel: number, listener: (buffer: ArrayBuffer) => void): void {
  binaryListeners.set(channel, listener);
}

function receive(message: ServerMessage): void {
  switch (message.type) {
    case "state":
      return void (stateOf(message.feature).value = message.state);
    case "news":
      return newsListeners.forEach(({ feature, listener }) => feature === message.feature && listener(message.news));
    case "notice":
      return show(message.notice);
    case "reply":
      if (message.error === undefined) pending.get(message.id)?.resolve(message.result);
      else pending.get(message.id)?.reject(new Refusal(message.error));
      pending.delete(message.id);
  }
}

/** Connects, and again whenever the connection is lost. */
export function openLink(): void {
  socket = new WebSocket(`ws://${location.host}${address("socket")}`);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => connection.value = "open";
  socket.onmessage = ({ data }) =>
    typeof data === "string" ? receive(JSON.parse(data)) : binaryListeners.get(new Uint8Array(data)[0])?.(data);
  socket.onclose = async () => {
    for (const { reject } of pending.values()) reject(new Refusal("The connection to Trapline was lost."));
    pending.clear();
    const answer = await fetch(address("token")).catch(() => undefined);
    connection.value = answer?.status === FORBIDDEN ? "refused" : "lost";
    if (connection.value === "lost") setTimeout(openLink, RETRY_MS);
  };
}
