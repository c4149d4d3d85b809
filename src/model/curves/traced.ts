// Traced code together with the grids that it reads, so that curves are put together on the host and run as one kernel.
import { eachStatement, GROUP, type Kernel, type Node, resolved } from '../../../kernels/language/graph.ts';
import { newKernel, type Signature } from '../../../kernels/language/kernel.ts';
import { type Real, real } from '../../../kernels/language/real.ts';
import type { Vec } from '../../../kernels/math/vector.ts';
import { type List, type Pieces, piecesIn } from '../../../kernels/model/pieces.ts';
import type { Backend, Block, Stage } from '../../backends/backend.ts';
import { pack, unpack, widest } from '../../backends/packing.ts';
import { StudyError } from '../../base/fault.ts';
import { type Grid, gridOf, type Lazy, ONE, scalar, type Vector, ZERO } from '../../base/grid.ts';
import { MOST_TRACED } from '../../base/limits.ts';
import { once } from '../../base/once.ts';
import { indices } from '../../base/sampling.ts';
import type { Formula } from '../../study/expression.ts';

interface HostList {
  readonly lanes: number;
  readonly halvings: number;
  packed(backend: Backend): Block;
}

/** Each call takes the next one. */
interface Inputs {
  number(): Real;
  list(): List;
}

export interface Traced<T> {
  /** Says all that `trace` depends on. It follows from the study alone, so no case rounds as its neighbours decide. */
  readonly key: string;
  readonly numbers: readonly Grid[];
  readonly lists: readonly HostList[];
  /** The longest of the study's formulas in it, to name if its kernel is too long. */
  readonly longest?: Formula;
  trace(inputs: Inputs): T;
}

type Given<T> = T extends undefined
  ? undefined
  : Traced<T> | (T extends Real ? Grid : T extends Vec ? Vector : T extends readonly Real[] ? readonly Grid[] : never);
type Part = Traced<unknown> | Grid | readonly Grid[] | undefined;

function traceOf(part: Part, inputs: Inputs): unknown {
  if (part === undefined || 'trace' in part) return part?.trace(inputs);
  if (!('data' in part)) return part.map((grid) => traceOf(grid, inputs));
  return part === ZERO || part === ONE ? real(part.data[0]) : inputs.number();
}

export const longer = (a: Formula | undefined, b: Formula | undefined): Formula | undefined =>
  (b?.text.length ?? 0) > (a?.text.length ?? 0) ? b : a;

/** What `make` builds of the parts, once they are traced. `name` must tell it from any other. */
export function traced<A extends readonly unknown[], T>(
  name: string,
  make: (...parts: A) => T,
  ...given: NoInfer<{ [K in keyof A]: Given<A[K]> }>
): Traced<T> {
  const parts = given as readonly Part[];
  const numbers: Grid[] = [];
  const lists: HostList[] = [];
  let longest: Formula | undefined;
  const keyOf = (part: Part): string => {
    if (part === undefined) return '-';
    if (part === ZERO || part === ONE) return part === ZERO ? '0' : '1';
    if ('data' in part) return numbers.push(part) ? '#' : '';
    if (!('trace' in part)) return part.map(keyOf).join('');
    numbers.push(...part.numbers);
    lists.push(...part.lists);
    longest = longer(longest, part.longest);
    return part.key;
  };
  const key = `${name}(${parts.map(keyOf).join()})`;
  const trace = (inputs: Inputs): T => make(...(parts.map((part) => traceOf(part, inputs)) as never));
  return { key, numbers, lists, longest, trace };
}

/** Numbers that are written into a block each time that a kernel needs them. */
export type Entries = Omit<HostList, 'halvings'>;

export const entriesOf = (grid: Grid): Entries => ({
  lanes: grid.lanes,
  packed: (backend) => pack(backend, [grid], grid.points),
});

export const tracedList = (entries: Entries, halvings = 0): Traced<List> => ({
  key: 'list',
  numbers: [],
  lists: [{ ...entries, halvings }],
  trace: (inputs) => inputs.list(),
});

/** Where the records start that pad a case's pieces: past the end of every curve. */
export const BEYOND = 2;

/** `count` records of `size` numbers. */
export function tracedPieces(size: number, count: number, entries: Entries): Traced<Pieces> {
  const halvings = Math.ceil(Math.log2(count));
  const [last, jump] = [count - 1, 2 ** (halvings - 1)].map((records) => scalar(size * records));
  return traced('pieces', piecesIn, tracedList(entries, halvings), last, jump);
}

/** Some numbers at each of some places. */
export type Sampler = Traced<(...places: readonly Real[]) => readonly Real[]>;

/** One argument of a sampler: the points of a grid, or the listed `rows` of one. */
export type Places = Lazy | { readonly grid: Grid; readonly rows: readonly number[] };

/** What a result depends on, as positions among the numbers, lists and places. */
type Sources = Record<'numbers' | 'lists' | 'places', number[]>;

interface Program {
  readonly kernel: Kernel;
  /** A result may be known without running the kernel: it is `constant`, or just one `number`. */
  readonly results: readonly { sources(): Sources; readonly constant?: Grid; readonly number?: number }[];
  readonly used: Sources;
  readonly statements: number;
}

function sourcesOf(results: readonly Real[], { arguments: slots }: Kernel, feeds: Map<Node, Node[]>): Sources {
  const nodes = new Set(results.map(({ node }) => node));
  const found = { numbers: new Set<number>(), lists: new Set<number>(), places: new Set<number>() };
  for (const node of nodes) {
    for (const source of feeds.get(node) ?? node.args) nodes.add(source);
    if (node.type !== 'real' || node.slot < 0) continue;
    const [kind, position = node.value] = slots[node.slot].name.split(' ');
    found[kind as keyof Sources].add(Number(position));
  }
  return { numbers: [...found.numbers], lists: [...found.lists], places: [...found.places] };
}

/** The most lanes of anything that it reads. */
export const lanesOf = ({ numbers, lists }: Traced<unknown>): number => Math.max(widest(numbers), widest(lists));

/** A loop that carries no more numbers than this is a search, whose steps wait for each other. */
const SEARCH_STATE = 4;

const programs = new Map<string, Program>();

/** About 40 MB, with their compiled code. */
const MOST_PROGRAMS = 256;

/** For a thread that opens study after study, each of which may bring new formulas. Those still in use are traced again. */
export function forgetOldPrograms(): void {
  if (programs.size > MOST_PROGRAMS) programs.clear();
}

function programOf({ key, trace }: Sampler, places: readonly Places[]): Program {
  const known = programs.get(key);
  if (known) return known;
  let values: readonly Real[] = [];
  const numbers: Node[] = [];
  const body = (k: Signature): void => {
    let lists = 0;
    const sample = trace({
      number() {
        const value = k.input('numbers').get(numbers.length);
        numbers.push(value.node);
        return value;
      },
      list: () => ({ entries: k.input(`lists ${lists}`), halvings: k.count(`halvings ${lists++}`) }),
    });
    const rowOf = (i: number) =>
      'rows' in places[i] ? k.table(`rows ${i}`)(k.item) : k.item.mul(k.count(`step ${i}`));
    values = sample(...places.map((_, i) => k.input(`places ${i}`).get(rowOf(i))));
    const record = k.count('first').add(k.item).mul(k.count('stride'));
    for (const [i, value] of values.entries()) k.output('fields').set(record.add(k.table('columns')(i)), value);
  };
  const made = newKernel(key, body);
  const feeds = new Map<Node, Node[]>();
  let [isSearch, statements] = [false, 0];
  eachStatement(made.body, (statement) => {
    statements++;
    if (statement.kind !== 'loop') return;
    for (const { variable, initial, next } of statement.carried) feeds.set(variable, [initial, next]);
    isSearch ||= statement.carried.length <= SEARCH_STATE;
  });
  const results = values.map((value) => {
    const [{ constant }, number] = [value, numbers.indexOf(resolved(value.node))];
    return {
      sources: once(() => sourcesOf([value], made, feeds)),
      constant: constant === undefined ? undefined : constant === 0 ? ZERO : constant === 1 ? ONE : scalar(constant),
      number: number < 0 ? undefined : number,
    };
  });
  // A sequential kernel's code is written out for two vectors.
  const kernel = { ...made, sequential: isSearch && 2 * statements <= MOST_TRACED };
  const program = { kernel, results, used: sourcesOf(values, made, feeds), statements };
  programs.set(key, program);
  return program;
}

/** Where results go: result i at place p is entry `(first + p) * stride + columns[i]` of the block. */
export interface Destination {
  readonly block: Block;
  readonly first: number;
  readonly stride: number;
  readonly columns: readonly number[];
}

/** A sampler at some places. A place is asked for only if it matters, and nothing runs until a result is needed. */
export class Samples {
  readonly #backend: Backend;
  readonly #sampler: Sampler;
  readonly #program: Program;
  readonly #places: readonly Places[];
  readonly #found: Grid[] = [];
  #results?: readonly (Grid | undefined)[];

  constructor(backend: Backend, sampler: Sampler, ...places: readonly Places[]) {
    this.#backend = backend;
    this.#sampler = sampler;
    this.#program = programOf(sampler, places);
    this.#places = places;
    if (sampler.longest && this.#program.statements > MOST_TRACED) {
      const cure = 'Use fewer powers and functions, or give the curve as a spline through points';
      throw new StudyError(sampler.longest.place, 'the formula is too long to be compiled with its derivatives', cure);
    }
  }

  #place(i: number): Grid {
    const places = this.#places[i];
    this.#found[i] ??= 'rows' in places ? places.grid : gridOf(places);
    return this.#found[i];
  }

  #rows(i: number): readonly number[] | undefined {
    const places = this.#places[i];
    return 'rows' in places ? places.rows : undefined;
  }

  #lanesOf({ numbers, lists, places }: Sources): number {
    let lanes = 1;
    for (const i of numbers) lanes = Math.max(lanes, this.#sampler.numbers[i].lanes);
    for (const i of lists) lanes = Math.max(lanes, this.#sampler.lists[i].lanes);
    for (const i of places) lanes = Math.max(lanes, this.#place(i).lanes);
    return lanes;
  }

  #pointsOf({ places }: Sources): number {
    return places.reduce((most, i) => Math.max(most, this.#rows(i)?.length ?? this.#place(i).points), 1);
  }

  /** Of the widest result. */
  get lanes(): number {
    return this.#lanesOf(this.#program.used);
  }

  /** The kernel with its inputs packed, to write the results at `items` places. */
  stage({ block, first, stride, columns }: Destination, items: number): Stage {
    const backend = this.#backend;
    const { kernel, used } = this.#program;
    const { numbers, lists } = this.#sampler;
    const common = pack(backend, numbers, 1, widest(used.numbers.map((i) => numbers[i])));
    const args: Record<string, Stage['args'][string]> = { numbers: common, fields: block, first, stride };
    args.columns = backend.table(columns);
    // What the kernel never reads is given any block.
    for (const [i, { packed, halvings }] of lists.entries()) {
      args[`lists ${i}`] = used.lists.includes(i) ? packed(backend) : common;
      args[`halvings ${i}`] = halvings;
    }
    const places = this.#places.map((_, i) => (used.places.includes(i) ? this.#place(i) : undefined));
    for (const [i, grid] of places.entries()) {
      args[`places ${i}`] =
        args[`places ${places.indexOf(grid)}`] ?? (grid ? pack(backend, [grid], grid.points) : common);
      const rows = this.#rows(i);
      if (rows) args[`rows ${i}`] = backend.table(rows);
      else args[`step ${i}`] = Number(grid !== undefined && grid.points > 1);
    }
    return { kernel, items, args };
  }

  /** Lends `read` a block with all results, place after place. Given ascending `lanes`, it holds only theirs. */
  run<T>(read: (block: Block, stride: number) => T, lanes?: readonly number[]): T {
    const backend = this.#backend;
    const [stride, items] = [this.#program.results.length, this.#pointsOf(this.#program.used)];
    return backend.scoped(() => {
      const block = backend.allocate(stride * items, this.lanes);
      const { kernel, args } = this.stage({ block, first: 0, stride, columns: indices(stride) }, items);
      const run = backend.bind(kernel, items, args);
      if (!lanes) run(0, block.lanes);
      for (let i = 0, from = 0; lanes && i < lanes.length; i++) {
        if (i + 1 < lanes.length && lanes[i + 1] - lanes[i] <= GROUP) continue;
        run(lanes[from], lanes[i] + 1);
        from = i + 1;
      }
      return read(block, stride);
    });
  }

  /** It has only as many points and lanes as what it depends on. */
  result(i: number): Grid {
    const { constant, number } = this.#program.results[i];
    if (constant || number !== undefined) return constant ?? this.#sampler.numbers[number as number];
    this.#results ??= this.run((block, stride) =>
      this.#program.results.map((result, field) =>
        result.constant || result.number !== undefined
          ? undefined
          : unpack(
              { ...block, lanes: this.#lanesOf(result.sources()) },
              field,
              stride,
              this.#pointsOf(result.sources()),
            ),
      ),
    );
    return this.#results[i] as Grid;
  }

  vector(first = 0): Vector {
    return [this.result(first), this.result(first + 1), this.result(first + 2)];
  }
}
