/** A growing row of bytes, with WebAssembly's encodings of numbers. */
export class Bytes {
  #buffer = new Uint8Array(1024);
  length = 0;

  get written(): Uint8Array<ArrayBuffer> {
    return this.#buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.#buffer.length) this.#grow(1);
    this.#buffer[this.length++] = value;
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    if (this.length + bytes.length > this.#buffer.length) this.#grow(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.byte(value & 0x7f | 0x80);
    return this.byte(value);
  }

  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.byte(value & 0x7f | 0x80);
    return this.byte(value & 0x7f);
  }

  /** Room for a number that is known later, and set through the function returned. It takes seven bits a byte. */
  late(width: number): (value: number) => void {
    const at = this.length;
    for (let index = 0; index < width; index++) this.byte(index < width - 1 ? 0x80 : 0);
    return (value) => {
      for (let index = 0; index < width; index++) {
        this.#buffer[at + index] = value >> 7 * index & 0x7f | (index < width - 1 ? 0x80 : 0);
      }
    };
  }

  /** What `body` writes, after its length. */
  sized(body: () => void): this {
    const setLength = this.late(4), start = this.length;
    body();
    setLength(this.length - start);
    return this;
  }

  name(text: string): this {
    this.unsigned(text.length);
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
    return this;
  }

  #grow(more: number): void {
    const larger = new Uint8Array((this.length + more) * 4);
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}
