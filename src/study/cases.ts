// From case indices to parameter values, a column at a time.
import { add, at, type Grid, map, mul, perLane, scalar, spanning, ZERO } from '../algebra/grid.ts';
import { type CaseFile, type Combinations, combinationsOf } from './case-file.ts';
import { allFinite, countKept, gather, indices, keptLanes, selectByIndex, sequence } from './columns.ts';
import { evaluate } from './evaluate.ts';
import type { Formula } from './expression.ts';
import { describeFault, type Place, StudyError } from './fault.ts';
import type { WrittenSampling } from './keys/sweep.ts';
import { grouped, MOST_CASES, MOST_FILTERED, MOST_SAMPLED_PARAMETERS, MOST_SAMPLES } from './limits.ts';
import type { Scalar } from './node.ts';
import { ascending, type Parameter, type Parameters } from './parameters.ts';
import { rangeValues } from './range.ts';
import { coordinate, designSize, type Sampling } from './sampling/design.ts';
import { DISTRIBUTIONS, draw } from './sampling/distributions.ts';
import type { Axis, CaseSet } from './study.ts';
import { labelName, parameterBehind } from './words.ts';

/** An axis of fixed values up to this size is computed once and then looked up. */
const MOST_TABULATED = 65_536;
const SCAN_BLOCK = 8192;

type Columns = (name: string) => Grid;

export class Cases {
  readonly axes: readonly Axis[];
  readonly size: number;
  /** The axes whose values are put in for `$name`; a variant's index counts through them, the last fastest. */
  readonly variantAxes: readonly number[];
  readonly #parameters: Parameters;
  readonly #where: Formula | undefined;
  readonly #sizes: number[] = [];
  readonly #constants = new Map<string, Grid>();
  readonly #tables = new Map<string, Float64Array>();
  readonly #coordinates = new Map<string, (index: number) => number>();
  /** On the case file's axis, variants go by the combinations of its words. */
  readonly #combinations: Combinations | undefined;
  #count: number | undefined;
  #keptVariants: Set<number> | undefined;

  constructor(parameters: Parameters, where: Formula | undefined, written: WrittenSampling | undefined) {
    this.#parameters = parameters;
    this.#where = where;
    for (const parameter of parameters.ordered) this.#prepare(parameter);
    const sampling = this.#prepareSampling(written);

    const swept = parameters.axes.flatMap(([name]) => parameters.get(name) ?? []);
    const all = swept.map((_, axis) => axis);
    const strides = this.#strides(all);
    this.size = this.#product(all);
    if (this.size > MOST_CASES) {
      const cause = `the axes make ${this.size.toExponential(1)} cases, and the limit is ${MOST_CASES.toExponential()}`;
      throw new StudyError(swept[0].place, cause, 'Shorten them, or sample the parameters');
    }
    this.axes = swept.map(({ name, kind, cells }, axis): Axis => {
      const common = { parameters: parameters.axes[axis], size: this.#sizes[axis], stride: strides[axis] };
      if (cells || kind === 'column') return { name: 'cases', ...common, scale: 'file' };
      if (kind === 'sampled') return { name: 'sampling', ...common, scale: kind, sampling };
      return { name, ...common, scale: kind === 'values' ? 'list' : kind === 'options' ? 'words' : kind };
    });
    const isPutIn = (name: string) => parameters.words.options.has(name) && parameters.words.referenced.has(name);
    this.variantAxes = all.filter((axis) => parameters.axes[axis].some(isPutIn));
    const { file } = parameters;
    if (file && this.variantAxes[0] === 0) this.#combinations = combinationsOf(file, isPutIn);
    if (where && this.#product(this.#whereAxes()) > MOST_FILTERED) {
      const cause = `"where" would be tried on more than ${grouped(MOST_FILTERED)} combinations`;
      throw new StudyError(where.place, cause, 'Shorten the axes that it depends on');
    }
    if (where && parameters.axesOf(where.expression).length === 0 && Number.isNaN(this.#fixed(where))) {
      throw new StudyError(where.place, ...UNDECIDED);
    }
  }

  between(start: number, end: number): CaseSet {
    const from = Math.max(0, start);
    const length = Math.max(0, Math.min(end, this.size) - from);
    const ids = sequence(from, length);
    const indexOf = remembered((axis: number) => indices(from, length, this.axes[axis].stride, this.axes[axis].size));
    const column = this.#columns(indexOf, () => perLane(ids));
    const condition = this.#where ? this.#evaluate(this.#where, column) : undefined;
    const kept = condition && keptLanes(condition, length);
    const count = kept?.length ?? length;
    // An empty set still has a 1 × 1 grid for everything.
    const keep = remembered((grid: Grid) => {
      if (count === 0) return ZERO;
      return grid.lanes === 1 ? grid : perLane(kept ? gather(grid.data, kept) : grid.data);
    });

    const values = new Map([['case', keep(column('case'))]]);
    const shown = new Map<string, Grid>();
    const faults = new Map<number, string>();
    for (const parameter of this.#parameters.ordered) {
      const { name, axis, kind, place } = parameter;
      const value = keep(column(name));
      values.set(name, value);
      if (kind === 'options') values.set(labelName(name), keep(column(labelName(name))));
      shown.set(
        name,
        kind !== 'options' ? value : axis === undefined ? ZERO : keep(positionIn(parameter, indexOf(axis))),
      );
      if (parameter.cells) {
        // A remark may be left out.
        if (!this.#parameters.isUsed(name)) continue;
        this.#markEmpty(faults, parameter.cells, name, keep(indexOf(0)), count);
      }
      if (!allFinite(value.data)) markFaults(faults, value, count, place, (bad) => notFinite(parameter, bad));
    }
    if (this.#where && condition && !allFinite(keep(condition).data)) {
      markFaults(faults, keep(condition), count, this.#where.place, () => UNDECIDED);
    }
    return {
      count,
      ids: kept ? gather(ids, kept) : ids,
      values,
      shown: this.#parameters.names.map((name) => shown.get(name) ?? ZERO),
      variants: keep(this.#variants(indexOf)),
      faults,
    };
  }

  /** How many variants an axis makes. */
  variantCount(axis: number): number {
    return axis === 0 && this.#combinations ? this.#combinations.firstRows.length : this.#sizes[axis];
  }

  /** An index on the axis that stands for one of its variants. */
  variantPosition(axis: number, variant: number): number {
    return axis === 0 && this.#combinations ? this.#combinations.firstRows[variant] : variant;
  }

  #markEmpty(faults: Map<number, string>, cells: Float64Array, name: string, rows: Grid, count: number): void {
    for (let i = 0; i < count; i++) {
      const row = at(rows, 0, i);
      if (!Number.isNaN(cells[row]) || faults.has(i)) continue;
      const place = (this.#parameters.file as CaseFile).placeOf(row);
      faults.set(i, describeFault(place, `the cell for "${name}" is empty`, 'Fill it, or remove the row'));
    }
  }

  count(): number {
    if (this.#count === undefined) {
      const axes = this.#whereAxes();
      let kept = 0;
      for (const { condition, length } of this.#scan(axes)) kept += countKept(condition, length);
      this.#count = kept * (this.size / this.#product(axes));
    }
    return this.#count;
  }

  isEmpty(): boolean {
    for (const { condition, length } of this.#scan(this.#whereAxes()))
      if (countKept(condition, length) > 0) return false;
    return true;
  }

  /** Whether `where` leaves any case of a variant. */
  keepsVariant(variant: number): boolean {
    if (!this.#where) return true;
    if (!this.#keptVariants) {
      this.#keptVariants = new Set();
      for (const { condition, length, indexOf } of this.#scan(ascending([...this.#whereAxes(), ...this.variantAxes]))) {
        const variants = this.#variants(indexOf);
        for (let i = 0; i < length; i++) if (at(condition, 0, i) !== 0) this.#keptVariants.add(at(variants, 0, i));
      }
    }
    return this.#keptVariants.has(variant);
  }

  /** For each of the listed axes, the cases between one value and the next if there were no other axes. */
  #strides(axes: readonly number[]): number[] {
    const strides: number[] = [];
    for (const [i, axis] of axes.entries()) strides[axis] = this.#product(axes.slice(i + 1));
    return strides;
  }

  #product(axes: readonly number[]): number {
    return axes.reduce((product, axis) => product * this.#sizes[axis], 1);
  }

  #whereAxes(): readonly number[] {
    return this.#where ? this.#parameters.axesOf(this.#where.expression) : [];
  }

  /** `where` over the product of some axes only, which must include those that it depends on. */
  *#scan(axes: readonly number[]) {
    const strides = this.#strides(axes);
    const total = this.#product(axes);
    for (let from = 0; from < total; from += SCAN_BLOCK) {
      const length = Math.min(SCAN_BLOCK, total - from);
      const indexOf = remembered((axis: number) => indices(from, length, strides[axis], this.#sizes[axis]));
      const column = this.#columns(indexOf, () => perLane(sequence(from, length)));
      yield { condition: this.#where ? this.#evaluate(this.#where, column) : scalar(1), length, indexOf };
    }
  }

  #variants(indexOf: (axis: number) => Grid): Grid {
    const result = spanning(this.variantAxes.map(indexOf));
    const out = result.data;
    for (const axis of this.variantAxes) {
      const index = indexOf(axis).data;
      const data = axis === 0 && this.#combinations ? gather(this.#combinations.ofRow, index) : index;
      const [size, step] = [this.variantCount(axis), data.length > 1 ? 1 : 0];
      for (let i = 0; i < out.length; i++) out[i] = out[i] * size + data[i * step];
    }
    return result;
  }

  /** Does once all that no case changes: constants, the sizes of axes, and the values of short ones. */
  #prepare(parameter: Parameter): void {
    const { name, axis, kind, formulas, place } = parameter;
    const isFixed = (formula: Formula): boolean => this.#parameters.axesOf(formula.expression).length === 0;
    if (kind === 'sampled') {
      if (formulas.every(isFixed))
        requireDistribution(
          parameter,
          formulas.map((formula) => this.#fixed(formula)),
        );
      return;
    }
    const size = parameter.cells
      ? parameter.cells.length
      : kind === 'options'
        ? parameter.options.labels.length
        : kind === 'values'
          ? formulas.length
          : this.#whole(formulas[2], 'count', 1);
    if (axis !== undefined) this.#sizes[axis] = size;
    if (kind === 'options') {
      const codes = Float64Array.from(parameter.options.labels, (label) => this.#parameters.words.code(label));
      this.#tables.set(labelName(name), codes);
    }
    if (formulas.length === 0 || !formulas.every(isFixed)) return;

    const fixed = Float64Array.from(formulas, (formula) => this.#fixed(formula));
    if (kind === 'linear' || kind === 'log') {
      const [first, last] = fixed;
      if (!allFinite(fixed))
        throw new StudyError(place, `an end of the range "${name}" is not finite`, CHECK_ARITHMETIC);
      if (kind === 'log' && Math.sign(first) * Math.sign(last) <= 0) {
        const cause = `the log range "${name}", from ${first} to ${last}, reaches zero`;
        throw new StudyError(place, cause, 'Keep both ends on one side of zero, or use "linear"');
      }
      if (size > MOST_TABULATED) return;
      this.#tables.set(name, rangeValues(kind, scalar(first), scalar(last), size, perLane(sequence(0, size))).data);
    } else if (axis !== undefined) this.#tables.set(name, fixed);
    else if (allFinite(fixed)) this.#constants.set(name, scalar(fixed[0]));
    else throw new StudyError(place, ...notFinite(parameter, fixed[0]));
  }

  #prepareSampling(written: WrittenSampling | undefined): Sampling | undefined {
    const read = (node: Scalar, what: string, least: number, most: number): number =>
      this.#whole(this.#parameters.checked(node), what, least, most);
    const sampling = written && {
      method: written.method ?? 'sobol',
      count: read(written.count, 'count', 1, MOST_SAMPLES),
      seed: written.seed ? read(written.seed, 'seed', 0, Number.MAX_SAFE_INTEGER) : 1,
    };
    const first = this.#parameters.ordered.find(({ kind }) => kind === 'sampled');
    if (first?.axis === undefined) return undefined;
    const names = this.#parameters.axes[first.axis];
    if (!sampling) {
      const cure = 'Add a top-level key such as sampling: { method: sobol, count: 1024 }';
      throw new StudyError(first.place, `"${first.name}" is sampled, but the study has no "sampling"`, cure);
    }
    if (names.length > MOST_SAMPLED_PARAMETERS) {
      const cause = `${grouped(names.length)} parameters are sampled, and the limit is ${MOST_SAMPLED_PARAMETERS}`;
      throw new StudyError(first.place, cause, 'Fix those that matter least');
    }
    this.#sizes[first.axis] = designSize(sampling, names.length);
    for (const [i, name] of names.entries()) this.#coordinates.set(name, coordinate(sampling, i, names.length));
    return sampling;
  }

  #whole(formula: Formula, what: string, least: number, most = Infinity): number {
    if (this.#parameters.axesOf(formula.expression).length > 0) {
      throw new StudyError(formula.place, `the ${what} "${formula.text}" varies between cases`, 'Give a fixed number');
    }
    const value = this.#fixed(formula);
    const whole = Math.round(value);
    if (whole >= least && whole <= most && Math.abs(value - whole) <= 1e-13 * whole) return whole;
    const range = most < Infinity ? ` from ${least} to ${grouped(most)}` : `, ${least} or more`;
    throw new StudyError(formula.place, `the ${what} is ${value}`, `Give a whole number${range}`);
  }

  #fixed(formula: Formula): number {
    const first = (): Grid => ZERO;
    return this.#evaluate(formula, this.#columns(first, first)).data[0];
  }

  #evaluate({ expression }: Formula, column: Columns): Grid {
    return evaluate(expression, (node) => column(node.kind === 'path' ? '' : node.name));
  }

  /** Each parameter over a block of cases, computed when first asked for. */
  #columns(indexOf: (axis: number) => Grid, ids: () => Grid): Columns {
    const column: Columns = remembered((name: string) => {
      const parameter = this.#parameters.get(parameterBehind(name));
      if (!parameter) return ids();
      const constant = this.#constants.get(name);
      if (constant) return constant;
      const { axis, kind } = parameter;
      const position = axis === undefined ? ZERO : positionIn(parameter, indexOf(axis));
      if (kind === 'column') return position;
      // An empty word has no position, and so no value.
      if (!allFinite(position.data))
        return add(
          valueAt(
            name,
            parameter,
            map(position, (i) => i || 0),
          ),
          mul(position, ZERO),
        );
      return valueAt(name, parameter, position);
    });
    const valueAt = (name: string, parameter: Parameter, index: Grid): Grid => {
      const { axis, kind, formulas } = parameter;
      if (kind === 'options' && formulas.length === 0 && name === parameter.name) return column(labelName(name));
      const table = this.#tables.get(name);
      if (table) return { data: gather(table, index.data), points: 1, lanes: index.lanes };
      const formulaValue = (i: number): Grid => this.#evaluate(formulas[i], column);
      if (kind === 'values' || kind === 'options' || kind === 'column') return selectByIndex(index, formulaValue);
      if (kind === 'sampled') {
        const unit = this.#coordinates.get(name) as (index: number) => number;
        return draw(parameter.distribution, formulaValue(0), formulaValue(1), index, unit);
      }
      return rangeValues(kind, formulaValue(0), formulaValue(1), this.#sizes[axis ?? 0], index);
    };
    return column;
  }
}

/** A case file's column has a cell for each row; any other parameter goes by the index on its axis. */
function positionIn({ cells }: Parameter, index: Grid): Grid {
  return cells ? { ...index, data: gather(cells, index.data) } : index;
}

const CHECK_ARITHMETIC =
  'Check for a division by zero, a root or logarithm of a negative value, or a value outside its table';
const UNDECIDED = ['"where" is not a number', CHECK_ARITHMETIC] as const;

function requireDistribution({ name, place, distribution }: Parameter & { kind: 'sampled' }, [a, b]: number[]): void {
  const { accepts, needs } = DISTRIBUTIONS[distribution];
  if (Number.isFinite(a) && Number.isFinite(b) && accepts(a, b)) return;
  throw new StudyError(place, `"${name}" cannot be drawn from ${distribution}: [${a}, ${b}]`, needs);
}

function notFinite(parameter: Parameter, value: number): readonly [string, string] {
  const { name, kind } = parameter;
  if (kind === 'sampled')
    return [`"${name}" cannot be drawn in this case`, DISTRIBUTIONS[parameter.distribution].needs];
  const cause = `the parameter "${name}" is ${Number.isNaN(value) ? 'not a number' : 'infinite'}`;
  return [cause, kind === 'log' ? 'Keep both ends of a log range on one side of zero' : CHECK_ARITHMETIC];
}

/** The first fault of a case is the one that it keeps. */
function markFaults(
  faults: Map<number, string>,
  grid: Grid,
  count: number,
  place: Place,
  explain: (value: number) => readonly [string, string],
): void {
  const message = remembered((value: number) => describeFault(place, ...explain(value)));
  for (let i = 0; i < count; i++) {
    const value = at(grid, 0, i);
    if (!Number.isFinite(value) && !faults.has(i)) faults.set(i, message(value));
  }
}

function remembered<Key, Value extends object | string>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    const value = known.get(key) ?? compute(key);
    known.set(key, value);
    return value;
  };
}
