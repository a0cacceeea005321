import { type ComponentChildren, h, toChildArray, type VNode } from "preact";

export type Spec = Readonly<Record<string, unknown>>;

let lastId = 0;

/** As much of a DOM node as Preact renders into. Each is its own `ownerDocument`, and reports changes to its root. */
export class Element {
  readonly id: number = ++lastId;
  readonly childNodes: Element[] = [];
  parentNode: Element | null = null;
  #spec: Spec = {};

  constructor(readonly localName: string, private readonly changed: () => void) {}

  get ownerDocument(): Element {
    return this;
  }

  get firstChild(): Element | null {
    return this.childNodes[0] ?? null;
  }

  get nextSibling(): Element | null {
    const siblings = this.parentNode?.childNodes ?? [];
    return siblings[siblings.indexOf(this) + 1] ?? null;
  }

  get spec(): Spec {
    return this.#spec;
  }

  set spec(spec: Spec) {
    this.#spec = spec;
    this.changed();
  }

  /** Bare text among widgets is a `Text`. */
  set data(text: unknown) {
    this.spec = { text: String(text) };
  }

  createTextNode(text: unknown): Element {
    return Object.assign(new Element("text", this.changed), { data: text });
  }

  createElementNS(_namespace: string, name: string): Element {
    if (!name.startsWith(PREFIX)) throw new TypeError(`<${name}> is not a widget: views are made of trapline/views`);
    return new Element(name.slice(PREFIX.length), this.changed);
  }

  insertBefore(child: Element, next: Element | null): void {
    child.remove();
    child.parentNode = this;
    this.childNodes.splice(next ? this.childNodes.indexOf(next) : this.childNodes.length, 0, child);
    this.changed();
  }

  remove(): void {
    this.parentNode?.childNodes.splice(this.parentNode.childNodes.indexOf(this), 1);
    this.parentNode = null;
    this.changed();
  }
}

const PREFIX = "trapline-";

/** One node of the tree that crosses the sandbox. Its `on...` functions stay here, and are called for its events. */
export function node(type: string, spec: object, children?: ComponentChildren): VNode {
  return h(PREFIX + type, { spec }, children) as VNode;
}

/** The children of a widget that holds only text. */
export function textOf(children: ComponentChildren): string {
  return toChildArray(children).map((child) => {
    if (typeof child === "object") throw new TypeError("this widget holds only text, not other widgets");
    return child;
  }).join("");
}
