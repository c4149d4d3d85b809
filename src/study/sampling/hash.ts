// Randomness without state: every number is a hash of where it is used. A stored seed must draw the same cases in
// every version, so nothing in this folder may change its arithmetic.

/** A bijection of 32-bit words in which each input bit moves every output bit (MurmurHash3's finalizer). */
export function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** One word from several whole numbers of up to 53 bits. */
export function keyOf(...parts: readonly number[]): number {
  return parts.reduce((key, part) => mix(mix(key + (part | 0)) + Math.floor(part / 2 ** 32) + 0x9e3779b9), 1);
}

/** A number strictly between 0 and 1. */
export function unitOf(word: number): number {
  return ((word >>> 0) + 0.5) / 2 ** 32;
}

/** A shuffle of 0 … count − 1: a Feistel network on the next power of four, repeated until it lands in range. */
export function shuffle(count: number, key: number): (index: number) => number {
  // Narrower halves would reach only a few of the possible orders.
  const half = Math.max(4, Math.ceil((32 - Math.clz32(count - 1)) / 2));
  const mask = 2 ** half - 1;
  const keys = Int32Array.from({ length: 6 }, (_, round) => keyOf(key, round));
  return (index) => {
    let value = index;
    do {
      let left = value >>> half;
      let right = value & mask;
      for (let round = 0; round < keys.length; round++) {
        const next = left ^ (mix(right + keys[round]) & mask);
        left = right;
        right = next;
      }
      value = ((left << half) | right) >>> 0;
    } while (value >= count);
    return value;
  };
}
