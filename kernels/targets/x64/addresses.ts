// Arithmetic on indices, and the loads and stores that they lead to.
import { GROUP, type Node, type Statement } from '../../language/graph.ts';
import { INTEGER, type Memory, memory, VECTOR } from './assembler.ts';
import { ENTRY_BYTES, type Listing } from './listing.ts';
import { INTEGERS, type Value, VECTORS } from './registers.ts';

/** A shuffle that takes the even lanes of one operand and the odd lanes of the other. */
const ALTERNATE = 0b1010;

export function arithmetic(
  listing: Listing,
  operation: Node['operation'],
  result: Value,
  a: Value,
  b: Value | number,
): void {
  const { code, registers } = listing;
  const operands = typeof b === 'number' ? [a] : [a, b];
  listing.step(operands, () => {
    const [x, y] = listing.loadAll(operands);
    const target = registers.define(result, operands);
    if (operation === 'add')
      code.integer(INTEGER.address, target, typeof b === 'number' ? memory(x, b) : memory(x, 0, y));
    else if (typeof b === 'number') code.integer(INTEGER.multiplyByConstant, target, x, b);
    else {
      if (target !== x && target !== y) code.integer(INTEGER.load, target, x);
      code.integer(INTEGER.multiply, target, target === y ? x : y);
    }
  });
}

export function readTable(listing: Listing, result: Value, { slot, args: [base], value: offset }: Node): void {
  const operands = [listing.given[2 + 3 * slot], ...(base.operation === 'constant' ? [] : [listing.of(base)])];
  listing.step(operands, () => {
    const [table, index] = listing.loadAll(operands);
    listing.code.integer(
      INTEGER.loadWord,
      listing.registers.define(result, operands),
      memory(table, 4 * offset, index, 2),
    );
  });
}

/** An argument's address for each group, and then the bytes to `base` if it is not a constant. */
function addressOf(listing: Listing, slot: number, base: Node): Value[] {
  const parts = listing.given.slice(2 + 3 * slot, 2 + 3 * slot + (listing.joined.has(slot) ? 1 : listing.groups));
  if (base.operation === 'constant') return parts;
  const index = listing.of(base);
  let scaled = listing.scaled.get(index);
  if (!scaled) {
    scaled = [listing.temporary(INTEGERS)];
    arithmetic(listing, 'mul', scaled[0], index, ENTRY_BYTES);
    listing.scaled.set(index, scaled);
  }
  return [...parts, ...scaled];
}

const joinedEntry = ([start, distance]: readonly number[], offset: number): Memory =>
  memory(start, 2 * offset * ENTRY_BYTES, distance, 1);

export function load(listing: Listing, result: Value, { slot, args, value: offset }: Node): void {
  const { code, groups } = listing;
  const address = addressOf(listing, slot, args[0]);
  listing.step(address, () => {
    const parts = listing.loadAll(address);
    const target = listing.registers.define(result, []);
    if (listing.joined.has(slot)) return code.copy(target, joinedEntry(parts, offset));
    code.half(VECTOR.load, target, memory(parts[0], offset * ENTRY_BYTES, parts[groups]));
    if (groups === 2)
      code.vector(VECTOR.insertHalf, target, target, memory(parts[1], offset * ENTRY_BYTES, parts[2]), 1);
  });
}

export function store(listing: Listing, { slot, base, offset, value }: Extract<Statement, { kind: 'store' }>): void {
  const { code, groups } = listing;
  const [address, stored] = [addressOf(listing, slot, base), listing.of(value)];
  listing.step([...address, stored], () => {
    const parts = listing.loadAll(address);
    const source = listing.registers.load(stored);
    if (listing.joined.has(slot)) return code.vector(VECTOR.store, source, 0, joinedEntry(parts, offset));
    code.half(VECTOR.store, source, memory(parts[0], offset * ENTRY_BYTES, parts[groups]));
    if (groups === 2) code.vector(VECTOR.extractHalf, source, 0, memory(parts[1], offset * ENTRY_BYTES, parts[2]), 1);
  });
}

/** For each case, the bytes to the entry that it gathers from. */
function distancesTo(listing: Listing, places: Value): Value[] {
  const known = listing.scaled.get(places);
  if (known) return known;
  const { code, registers } = listing;
  const whole = listing.temporary(VECTORS);
  const distances = Array.from({ length: GROUP * listing.groups }, () => listing.temporary(INTEGERS));
  listing.step([places], () => {
    const source = registers.load(places);
    code.vector(VECTOR.toIntegers, registers.define(whole, [places]), 0, source);
  });
  for (const [lane, distance] of distances.entries()) {
    listing.step([whole], () => {
      const [{ base, offset }, target] = [registers.save(whole), registers.claim(distance)];
      code.integer(INTEGER.loadWord, target, memory(base, offset + 4 * lane));
      code.integer(INTEGER.multiplyByConstant, target, target, ENTRY_BYTES);
    });
  }
  listing.scaled.set(places, distances);
  return distances;
}

/** By plain loads, since the instruction for it is slow on processors that are patched against Downfall. */
export function gather(listing: Listing, result: Value, { slot, args, value: offset }: Node): void {
  const { code, registers } = listing;
  const distances = distancesTo(listing, listing.of(args[0]));
  const halves = listing.groups === 1 ? [result] : [listing.temporary(VECTORS), listing.temporary(VECTORS)];
  for (const [group, half] of halves.entries()) {
    const address = [listing.given[2 + 3 * slot + group], ...distances.slice(GROUP * group, GROUP * (group + 1))];
    const spare = listing.temporary(VECTORS);
    const emit = (): void => {
      const [first, ...indices] = listing.loadAll(address);
      const [a, b, c, d] = indices.map((index) => memory(first, offset * ENTRY_BYTES, index));
      const [target, lower] = [registers.claim(half), registers.claim(spare)];
      code.half(VECTOR.load, lower, a);
      code.half(VECTOR.shuffle, lower, b, lower, ALTERNATE);
      code.half(VECTOR.load, target, c);
      code.half(VECTOR.shuffle, target, d, target, ALTERNATE);
      code.half(VECTOR.insertPair, target, lower, target, 0);
    };
    listing.step(address, emit, [spare]);
  }
  if (halves.length === 1) return;
  listing.step(halves, () => {
    const [lower, upper] = listing.loadAll(halves);
    code.vector(VECTOR.insertHalf, registers.define(result, halves), lower, upper, 1);
  });
}
