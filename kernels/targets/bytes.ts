/** Bytes, written one instruction at a time. A kernel has up to a million, so nothing is allocated for each. */
export class Bytes {
  #data = new Uint8Array(1024);
  #length = 0;

  get written(): Uint8Array<ArrayBuffer> {
    return this.#data.subarray(0, this.#length);
  }

  get length(): number {
    return this.#length;
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#data.length) return;
    const larger = new Uint8Array(2 * (this.#length + count));
    larger.set(this.#data);
    this.#data = larger;
  }

  byte(value: number): this {
    if (this.#length === this.#data.length) this.#reserve(1);
    this.#data[this.#length++] = value;
    return this;
  }

  all(bytes: ArrayLike<number>): this {
    this.#reserve(bytes.length);
    this.#data.set(bytes, this.#length);
    this.#length += bytes.length;
    return this;
  }

  /** 32 bits, the lowest first. */
  word(value: number): this {
    this.#reserve(4);
    this.setWord(this.#length, value);
    this.#length += 4;
    return this;
  }

  setWord(place: number, value: number): void {
    for (let i = 0; i < 4; i++) this.#data[place + i] = value >> (8 * i);
  }
}
