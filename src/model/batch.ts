import type { Backend } from '../backends/backend.ts';
import { JsBackend } from '../backends/js.ts';
import { describeFault, type Place, StudyError, shown, shownInFull } from '../base/fault.ts';
import { at, type Grid, perLane, zeros } from '../base/grid.ts';
import { evaluate } from '../study/evaluate.ts';
import type { Formula, Variables } from '../study/expression.ts';

/** Thrown when the cases of a batch turn out to differ in shape. They are regrouped by `keys` and tried again. */
export class MixedShapes {
  readonly keys: Grid;
  constructor(keys: Grid) {
    this.keys = keys;
  }
}

/** Thrown when some cases cannot go on. The others are tried again, so later code sees sound cases only. */
export class FaultyCases {
  readonly messages: ReadonlyMap<number, string>;
  /** The first one, if the cause is bad input and not a sound description of something that cannot be solved. */
  readonly error: StudyError | undefined;
  constructor(messages: ReadonlyMap<number, string>, error?: StudyError) {
    this.messages = messages;
    this.error = error;
  }
}

function gatherLanes(grid: Grid, lanes: ArrayLike<number>): Grid {
  const result = zeros(grid.points, lanes.length);
  for (let point = 0, k = 0; point < grid.points; point++)
    for (let i = 0; i < lanes.length; i++) result.data[k++] = at(grid, point, lanes[i]);
  return result;
}

/** Enough for a few cases. */
const PLAIN = new JsBackend();

/** Cases that are solved together, one per lane. */
export class Batch {
  readonly lanes: number;
  /** All the cases that it was taken from. Work that they share is kept for as long as this lives. */
  readonly chunk: Batch;
  /** Runs the kernels of its curves and sections. */
  readonly backend: Backend;
  readonly #lookUp: (name: string) => Grid | undefined;
  #cases: (lane: number) => object;
  readonly #parameters = new Map<string, Grid | undefined>();

  /** `origin` is the chunk that it is taken from, or the back end of a new chunk. */
  constructor(lanes: number, lookUp: (name: string) => Grid | undefined, origin: Batch | Backend = PLAIN) {
    this.lanes = lanes;
    this.chunk = origin instanceof Batch ? origin : this;
    this.backend = origin instanceof Batch ? origin.backend : origin;
    this.#lookUp = lookUp;
    const cases: object[] = [];
    this.#cases = (lane) => (cases[lane] ??= {});
  }

  /** Stands for a lane's case, and is the same in every subset. What is learnt of the case can be filed under it. */
  caseAt(lane: number): object {
    return this.#cases(lane);
  }

  parameter(name: string): Grid | undefined {
    if (!this.#parameters.has(name)) this.#parameters.set(name, this.#lookUp(name));
    return this.#parameters.get(name);
  }

  /** The listed lanes as a batch of their own. */
  subset(lanes: ArrayLike<number>): Batch {
    const subset = new Batch(
      lanes.length,
      (name) => {
        const grid = this.parameter(name);
        if (!grid || grid.lanes === 1) return grid;
        if (grid.points > 1) return gatherLanes(grid, lanes);
        const data = new Float64Array(lanes.length);
        for (let i = 0; i < data.length; i++) data[i] = grid.data[lanes[i]];
        return perLane(data);
      },
      this.chunk,
    );
    subset.#cases = (lane) => this.#cases(lanes[lane]);
    return subset;
  }

  /** The formula's value, finite or not. */
  evaluate(formula: Formula, variables: Variables = {}): Grid {
    return evaluate(formula.expression, (node) => {
      const own = node.kind === 'name' && Object.hasOwn(variables, node.name);
      const value = node.kind === 'name' && (own ? variables[node.name] : this.parameter(node.name));
      if (!value) throw new Error(`"${formula.text}" uses a name that the study check should have refused`);
      return value;
    });
  }

  /** The formula's value; cases where it is not finite fail. */
  value(formula: Formula, variables?: Variables): Grid {
    const value = this.evaluate(formula, variables);
    this.require(value, Number.isFinite, formula.place, (bad) => [
      `"${formula.text}" is ${Number.isNaN(bad) ? 'not a number' : 'infinite'}`,
      'Check it for a division by zero, or a root or logarithm of a negative value',
    ]);
    return value;
  }

  positive(formula: Formula, what: string, variables?: Variables): Grid {
    const value = this.value(formula, variables);
    this.require(
      value,
      (entry) => entry > 0,
      formula.place,
      (bad) => [`${what} is ${shown(bad)}`, 'Give it a value above zero'],
    );
    return value;
  }

  notNegative(formula: Formula, what: string, variables?: Variables): Grid {
    const value = this.value(formula, variables);
    this.require(
      value,
      (entry) => entry >= 0,
      formula.place,
      (bad) => [`${what} is ${shown(bad)}`, 'Give zero or more'],
    );
    return value;
  }

  /** A whole number that is part of the batch's shape. */
  count(formula: Formula, what: string, least: number, most: number): number {
    const value = this.value(formula);
    // Arithmetic such as 0.1 * 30 misses a whole number by rounding alone.
    const whole = (entry: number): boolean => Math.abs(entry - Math.round(entry)) <= 1e-12 * Math.abs(entry);
    this.require(
      value,
      (entry) => whole(entry) && Math.round(entry) >= least && Math.round(entry) <= most,
      formula.place,
      (bad) => [`${what} is ${shownInFull(bad)}`, `Give a whole number from ${least} to ${most}`],
    );
    return this.shape({ ...value, data: value.data.map(Math.round) })[0];
  }

  /** The values at each point of a grid that must be the same for all cases, because the batch's shape follows it. */
  shape(grid: Grid): number[] {
    const values: number[] = [];
    for (let point = 0; point < grid.points; point++) {
      const row = grid.data.subarray(point * grid.lanes, (point + 1) * grid.lanes);
      const common = perLane(row);
      if (common.lanes > 1) throw new MixedShapes(common);
      values.push(row[0]);
    }
    return values;
  }

  /** Has its two halves solved apart, because together they would take too much memory. */
  halve(): void {
    this.shape(perLane(Float64Array.from({ length: this.lanes }, (_, lane) => +(2 * lane >= this.lanes))));
  }

  /**
   * Whether a grid is other than zero anywhere, which must be the same for all cases. A kernel leaves out the terms that are
   * zero for its whole batch and then fuses other products into its sums, so a case would round as its neighbours decide.
   */
  acts({ data, lanes }: Grid): boolean {
    const inLane = (lane: number): boolean => {
      for (let i = lane; i < data.length; i += lanes) if (data[i] !== 0) return true;
      return false;
    };
    const first = inLane(0);
    for (let lane = 1; lane < lanes; lane++) {
      if (inLane(lane) !== first)
        throw new MixedShapes(perLane(Float64Array.from({ length: lanes }, (_, i) => +inLane(i))));
    }
    return first;
  }

  /** Fails each case that has an entry for which `sound` is false. `explain` gives the cause and the cure. */
  require(
    grid: Grid,
    sound: (value: number) => boolean,
    place: Place,
    explain: (value: number, point: number, lane: number) => readonly [cause: string, cure: string],
  ): void {
    let first = 0;
    while (first < grid.data.length && sound(grid.data[first])) first++;
    if (first === grid.data.length) return;
    const messages = new Map<number, string>();
    let error: StudyError | undefined;
    for (let lane = 0; lane < this.lanes; lane++) {
      let point = 0;
      while (point < grid.points && sound(at(grid, point, lane))) point++;
      if (point === grid.points) continue;
      const [cause, cure] = explain(at(grid, point, lane), point, lane);
      error ??= new StudyError(place, cause, cure);
      messages.set(lane, describeFault(place, cause, cure));
    }
    throw new FaultyCases(messages, error);
  }
}
