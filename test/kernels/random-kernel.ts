// Seeded kernels that use every operation and every kind of control flow, and read and write places that overlap.
import { flag, least } from '../../kernels/language/flags.ts';
import { bySize, fold, index, kernel, loop, when } from '../../kernels/language/kernel.ts';
import { range, real, select } from '../../kernels/language/real.ts';

const PLACES = 12;

function generator(seed: number): (below: number) => number {
  let state = seed + 1;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const halve = (_, [x]) => [select(real(0.1).less(x), x.mul(0.5), x)];

export const randomKernel = (seed: number) =>
  kernel(
    `random ${seed}`,
    (k) => {
      const random = generator(seed);
      const pick = (list) => list[random(list.length)];
      const [input, output, scratch] = [k.input('input'), k.output('output'), k.output('scratch')];
      const own = k.item.mul(PLACES);
      loop(k.count('places'), (i) => scratch.set(i, input.get(i)));

      const block = (outer, counters, depth: number) => {
        const values = [...outer];
        const value = () => pick(random(2) ? values : values.slice(-4));
        const place = () => (random(2) ? index(random(PLACES)) : k.table('table')(pick(counters).add(random(4))));
        const size = () => (random(2) ? k.count('few') : k.table('sizes')(pick(counters)));
        const steps = [
          () => values.push(value().add(value()), value().sub(value())),
          () => values.push(value().mul(value()).add(value()), value().sub(value().mul(0.3))),
          () => values.push(value().div(value().abs().add(1)), value().abs().sqrt().neg()),
          () => values.push(value().max(value()), value().round(), real(random(3))),
          () => values.push(select(value().less(value()), value(), value())),
          () => values.push(input.get(place()), scratch.get(place()), output.get(own.add(place()))),
          () => values.push(...range(2).map((i) => input.gather(least(value().abs().mul(4), 9).round(), i))),
          () => scratch.set(place(), value()),
          () => output.increase(own.add(place()), value()),
        ];
        const inner = (more = [], counter = []) => block([...values, ...more], [...counters, ...counter], depth + 1);
        const branches = [
          () => when(flag(value().less(value())), inner),
          () => bySize(size(), 1, () => inner()),
          () => values.push(...fold(size(), range(3).map(value), (i, [a, b, c]) => [b, a, inner([a, c], [i])])),
          () => values.push(...fold(9, [value()], halve, ([x]) => real(0.1).less(x))),
          () => values.push(...fold(size(), range(30).map(value), (_, [a, b, ...rest]) => [...rest, a, b.add(a)])),
        ];
        for (let i = 0; i < 40 / (1 + depth); i++) pick(depth < 2 && random(8) === 0 ? branches : steps)();
        return values.slice(-40).reduce((total, each) => total.mul(0.5).add(each));
      };
      output.increase(own, block(input.read(0, 4), [k.item], 0));
    },
    { sequential: seed % 2 === 0 },
  );

export const ITEMS = 2;

/** The same numbers on every back end. */
export function randomArguments(backend, seed: number, lanes: number) {
  const random = generator(seed);
  const [input, output] = [PLACES, PLACES * ITEMS].map((size) => backend.allocate(size, lanes));
  for (const { data } of [input, output]) data.set(data.map(() => (random(2001) - 1000) / 700));
  return {
    ...{ input, output, scratch: { ...backend.allocate(PLACES, 1), scratch: true }, places: PLACES, few: random(4) },
    table: backend.table(range(8).map(() => random(PLACES))),
    sizes: backend.table(range(4).map(() => random(4))),
  };
}
