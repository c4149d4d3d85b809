// Branches and loops.
import type { Statement } from '../../language/graph.ts';
import { arithmetic } from './addresses.ts';
import { COMPARE, INTEGER, JUMP, type Location, MASK, type Memory, VECTOR } from './assembler.ts';
import type { Listing } from './listing.ts';
import { type Contents, INTEGERS, MASKS, Value, VECTORS } from './registers.ts';

/** Lists the steps of a body. */
type Block = (body: readonly Statement[]) => void;

/** In a loop of at most so many steps, what it reads from outside is kept in registers. */
const SHORT_LOOP = 200;

function test(listing: Listing, mask: Value): void {
  const register = listing.registers.load(mask);
  if (mask.bank === MASKS) listing.code.mask(MASK.test, register, register);
  else listing.code.vector(VECTOR.test, register, 0, register);
}

export function guard(listing: Listing, { mask, body }: Extract<Statement, { kind: 'guard' }>, block: Block): void {
  const { code, registers } = listing;
  const condition = listing.of(mask);
  let skipped: { contents: Contents; jump: number };
  listing.step([condition], () => {
    test(listing, condition);
    skipped = { contents: registers.saveBeyond(end), jump: code.jump(JUMP.zero) };
  });
  block(body);
  const end = listing.steps.length;
  listing.step([], () => {
    code.land(skipped.jump);
    registers.meet([skipped.contents, registers.contents]);
  });
}

export function choose(
  listing: Listing,
  { index, bodies }: Extract<Statement, { kind: 'switch' }>,
  block: Block,
): void {
  const { code, registers } = listing;
  const chosen = listing.of(index);
  const [entries, exits, ways]: [number[], number[], Contents[]] = [[], [], []];
  let before: Contents;
  const bisect = (register: number, from: number, to: number): void => {
    if (to - from === 1) {
      entries.push(code.jump(JUMP.always));
      return;
    }
    const middle = (from + to) >> 1;
    code.integer(INTEGER.withConstant, COMPARE, register, middle);
    const upper = code.jump(JUMP.atLeast);
    bisect(register, from, middle);
    code.land(upper);
    bisect(register, middle, to);
  };
  listing.step([chosen], () => {
    const register = registers.load(chosen);
    before = registers.saveBeyond(registers.step);
    bisect(register, 0, bodies.length);
  });
  for (const [i, body] of bodies.entries()) {
    listing.step([], () => {
      code.land(entries[i]);
      registers.meet([before]);
    });
    block(body);
    listing.step([], () => {
      ways.push(registers.contents);
      exits.push(code.jump(JUMP.always));
    });
  }
  listing.step([], () => {
    for (const exit of exits) code.land(exit);
    registers.meet(ways);
  });
}

export function loop(
  listing: Listing,
  { count, counter, carried, goesOn, body }: Extract<Statement, { kind: 'loop' }>,
  block: Block,
): void {
  const inner = new Value(INTEGERS, listing.loops.length + 1);
  listing.values.set(counter, inner);
  const initials = carried.map(({ initial }) => listing.of(initial));
  const finals = repeat(listing, listing.of(count), inner, initials, (variables) => {
    for (const [i, { variable }] of carried.entries()) listing.values.set(variable, variables[i]);
    block(body);
    return { nexts: carried.map(({ next }) => listing.of(next)), goesOn: goesOn && listing.of(goesOn) };
  });
  for (const [i, { variable }] of carried.entries()) listing.values.set(variable, finals[i]);
}

/**
 * Each pass starts with the counter, the carried values and some from outside in places that are fixed here. `pass` lists
 * the steps of the body, and gives the values for the next pass.
 */
export function repeat(
  listing: Listing,
  count: Value,
  counter: Value,
  initials: readonly Value[],
  pass: (variables: Value[]) => { nexts: Value[]; goesOn?: Value },
): Value[] {
  const { code, registers } = listing;
  const depth = listing.loops.length;
  const [variables, finals] = [depth + 1, depth].map((own) => initials.map(() => new Value(VECTORS, own)));
  const zero = new Value(INTEGERS, 0, listing.constant(0n).home);
  const places: Location[] = [];
  let [top, first] = [0, 0];
  const shuffle = (values: readonly Value[]): void =>
    registers.shuffle(values.map((value, i) => ({ bank: value.bank, to: places[i], value })));
  const settle = (values: readonly Value[], ownsHome: boolean): void => {
    for (const [i, value] of values.entries()) {
      const place = places[i];
      if (typeof place === 'number') registers.place(value, place);
      else if (value.home === undefined) Object.assign(value, { home: place, ownsHome });
    }
  };

  const start = listing.steps.length;
  const enter = (): void => {
    registers.saveBeyond(start);
    const free = listing.banks.map((bank) => bank.slice(0, Math.floor(0.75 * bank.length)));
    for (const { bank } of [counter, ...variables]) places.push(free[bank].shift() ?? registers.newSlot());
    for (const value of invariants) {
      const register = free[value.bank].shift();
      if (register === undefined) continue;
      residents.push(value);
      places.push(register);
    }
    shuffle([zero, ...initials, ...residents]);
    settle([counter, ...variables, ...residents], false);
    first = code.jump(JUMP.always);
    top = code.length;
  };
  listing.step(initials, enter, variables);

  const outside = new Map<Value, number>();
  listing.loops.push(outside);
  const { nexts, goesOn } = pass(variables);
  const following = new Value(INTEGERS, depth + 1);
  arithmetic(listing, 'add', following, counter, 1);
  if (goesOn) {
    listing.step([goesOn], () => {
      test(listing, goesOn);
      code.integer(INTEGER.loadIfZero, following.register, count.home as Memory);
    });
  }
  const short = listing.steps.length - start <= SHORT_LOOP;
  const invariants = short ? [...outside].sort((a, b) => b[1] - a[1]).map(([value]) => value) : [];
  const residents: Value[] = [];
  listing.step([following, ...nexts], () => shuffle([following, ...nexts, ...residents]));
  listing.loops.pop();

  const leave = (): void => {
    code.land(first);
    code.integer(INTEGER.compare, places[0] as number, count.home as Memory);
    code.jump(JUMP.less, top);
    settle([counter, ...finals, ...residents], true);
  };
  // Every pass needs these, so they live to the end of the last.
  listing.step([count, ...outside.keys()], leave, [counter, ...finals]);
  return finals;
}
