import { TosError, type TosErrorName } from "../errors.ts";
import { type Briefing, type Delivery, PermissionError, type Reply, type Request, RequestId } from "./protocol.ts";

const NEWLINE = 10;
const LONGEST_OUTBOX = 256;
const { stdin, stdout, exit } = Deno;
const encoder = new TextEncoder(), decoder = new TextDecoder();
const chunk = new Uint8Array(1 << 16);

/** The host sends one line and then waits, so a read never runs into the next. */
function readLine<Content>(): Content {
  for (let text = "";;) {
    const length = stdin.readSync(chunk) ?? exit(0);
    const complete = chunk[length - 1] === NEWLINE;
    text += decoder.decode(chunk.subarray(0, length), { stream: !complete });
    if (complete) return JSON.parse(text);
  }
}

function unwrap<Value>({ value, error }: Reply): Value {
  if (!error) return value as Value;
  if (error.name === "TosError") throw new TosError(error.detail as TosErrorName, error.message);
  throw error.name === "PermissionError" ? new PermissionError(error.detail!, error.message) : new Error(error.message);
}

/** The plugin's end of its channel, on which the SDK's side of every power is built. */
export class Link {
  readonly briefing: Briefing = readLine();
  /** The machine's clock, in milliseconds since 1970. */
  now: number = this.briefing.now;

  readonly #listeners = new Map<string, (payload: never) => void>();
  readonly #awaited = new Map<number, (reply: Reply) => void>();
  #outbox: Request[] = [];
  #closing: (() => void)[] = [];
  #lastId = 0;

  constructor() {
    this.on("reply", (reply: Reply) => {
      this.#awaited.get(reply.id)?.(reply);
      this.#awaited.delete(reply.id);
    });
  }

  /** A number that this plugin has not used before. */
  newId(): number {
    return ++this.#lastId;
  }

  /** Takes the host's messages of one name. */
  on<Payload>(name: string, listener: (payload: Payload) => void): void {
    this.#listeners.set(name, listener);
  }

  /** Sends a request with the rest of the turn's. If the host refuses it, the plugin is stopped. */
  tell(name: string, args: object): void {
    if (this.#outbox.push([RequestId.unanswered, name, args]) >= LONGEST_OUTBOX) this.flush();
  }

  /** Waits for the answer, which costs a round trip. A refusal is thrown. */
  ask<Value = void>(name: string, args: object): Value {
    this.#outbox.push([RequestId.answeredAtOnce, name, args]);
    this.flush();
    return unwrap(readLine());
  }

  /** For work that takes emulated time. */
  async request<Value = void>(name: string, args: object): Promise<Value> {
    const id = this.newId();
    if (this.#outbox.push([id, name, args]) >= LONGEST_OUTBOX) this.flush();
    return unwrap(await new Promise((resolve) => this.#awaited.set(id, resolve)));
  }

  /** Runs `work` once, when the plugin has nothing else left to do in this turn. */
  atTurnEnd(work: () => void): void {
    this.#closing.push(work);
  }

  flush(endsTurn = false): void {
    const requests = this.#outbox;
    this.#outbox = [];
    const line = encoder.encode(`${JSON.stringify([endsTurn, requests])}\n`);
    for (let written = 0; written < line.length;) written += stdout.writeSync(line.subarray(written));
  }

  /** Ends this turn, sleeps until the next, and hands out its messages. */
  nextTurn(): void {
    while (this.#closing.length > 0) this.#closing.shift()!();
    this.flush(true);
    const [now, messages] = readLine<Delivery>();
    this.now = now;
    for (const [name, payload] of messages) this.#listeners.get(name)?.(payload as never);
  }
}
