// Several analyses in one row. Each is solved as a study of its own, and the outputs are put together from theirs.

import { samplesParameter } from '../analysis/outputs/mode-samples.ts';
import { allLanes, type Lanes, type Rows, Sheet } from '../analysis/sheet.ts';
import { at, combine, type Grid, perLane, scalar } from '../base/grid.ts';
import { Batch } from '../model/batch.ts';
import { MODE_SAMPLES } from '../model/curves/mode-shaped.ts';
import { isReference } from '../study/calls.ts';
import { evaluate, nodesOf } from '../study/evaluate.ts';
import { call, type Expression, type Formula } from '../study/expression.ts';
import type { Analyses, CombinedOutput, Variant } from '../study/spec.ts';
import { change } from './estimate.ts';
import { isAuto } from './theories.ts';

/** Fills the given lanes of a sheet, which are those of the batch and of the cases' ids. */
export type Fill = (sheet: Sheet, whole: Batch, ids: Float64Array, lanes: Lanes) => void;

export interface Means {
  /** With the study's own elements. */
  written(variant: Variant): Fill;
  /** With the exact rod, as `reference()` finds it. */
  exact(variant: Variant): Fill;
}

/** One solving of one variant. */
interface Stage {
  readonly name: string;
  readonly variant: Variant;
  readonly fill: Fill;
  /** Where its imperfection is found: the stage, its column with the buckling factor, and its series. */
  readonly mode?: { readonly stage: number; readonly column: number; readonly series: number };
}

const asksReference = ({ outputs, series }: Variant): boolean =>
  [...nodesOf([...outputs, ...series.flatMap(({ values }) => values)].map(({ formula }) => formula.expression))].some(
    (node) => node.kind === 'call' && isReference(node.name),
  );

/** Also asks for a mode's samples, and for its factor, by which the mode is refined. */
function lending(variant: Variant, mode: Formula, name: string): Variant {
  const factor = { name, formula: { ...mode, expression: call('buckling', mode.expression) } };
  const samples = { name, over: 's' as const, mode, sampled: true, values: [], place: mode.place };
  return { ...variant, outputs: [...variant.outputs, factor], series: [...variant.series, samples] };
}

/**
 * An imperfection is part of the physical model, so its mode must not depend on the elements that are compared on it.
 * `auto` lends the mode that it finds anyway; beside named elements or a reference, the exact rod is solved for it.
 */
function stagesOf({ parts }: Analyses, means: Means): Stage[] {
  const isExact = parts.some((part) => part.imperfection && (!part.members.every(isAuto) || asksReference(part)));
  const sources = new Map<string, { variant: Variant; stage: number }>();
  const planned: (Omit<Stage, 'fill'> & { exact?: boolean })[] = [];
  for (const variant of parts) {
    const name = variant.analysisName as string;
    const { imperfection } = variant;
    if (!imperfection) {
      sources.set(name, { variant, stage: planned.length });
      planned.push({ name, variant });
      continue;
    }
    const { from, mode } = imperfection;
    const source = sources.get(from) as { variant: Variant; stage: number };
    if (isExact && !planned[source.stage].exact) {
      source.stage = planned.length;
      planned.push({ name: from, variant: { ...source.variant, outputs: [], series: [] }, exact: true });
    }
    const lender = planned[source.stage];
    const label = `mode ${mode.text}`;
    const indexIn = (list: readonly { name: string }[]): number => list.findIndex((each) => each.name === label);
    const lent = indexIn(lender.variant.outputs) < 0 ? lending(lender.variant, mode, label) : lender.variant;
    planned[source.stage] = { ...lender, variant: lent };
    planned.push({
      name,
      variant,
      mode: { stage: source.stage, column: indexIn(lent.outputs), series: indexIn(lent.series) },
    });
  }
  return planned.map(({ exact, ...stage }) => {
    const isIdle = stage.variant.outputs.length + stage.variant.series.length === 0 && parts.length > 1;
    return { ...stage, fill: isIdle ? () => undefined : means[exact ? 'exact' : 'written'](stage.variant) };
  });
}

function solveStage(
  { variant, fill, mode }: Stage,
  earlier: readonly Sheet[][],
  batch: Batch,
  ids: Float64Array,
): Sheet {
  const sheet = new Sheet(batch.lanes, variant.outputs.length, variant.series.length);
  if (!mode) {
    fill(sheet, batch, ids, allLanes(batch.lanes));
    return sheet;
  }
  const [source] = earlier[mode.stage];
  const lanes = allLanes(batch.lanes).filter((lane) => {
    if (Number.isFinite(source.columns[mode.column][lane]) && !source.verdicts.failures.has(lane)) return true;
    const reason = source.verdicts.failures.get(lane) ?? source.verdicts.warnings.get(lane) ?? '';
    sheet.fail(lane, `Its imperfection has no mode. ${reason}`.trim(), source.errors.get(lane));
    return false;
  });
  if (lanes.length === 0) return sheet;
  const found = source.series[mode.series];
  const samples = samplesParameter(Array.from(ids, (_, lane) => (found[lane] ?? found[lanes[0]]) as Rows));
  const lookUp = (name: string): Grid | undefined => (name === MODE_SAMPLES ? samples : batch.parameter(name));
  fill(sheet, new Batch(batch.lanes, lookUp, batch.chunk), ids, lanes);
  return sheet;
}

/** More cases at a time share nothing more, and only take memory. */
const MOST_LANES = 256;

/** A sheet for each of the combinations. They are solved side by side, as further cases. */
function solveCombinations(
  { variant, fill }: Stage,
  { names, factors }: NonNullable<Variant['combinations']>,
  batch: Batch,
  ids: Float64Array,
): Sheet[] {
  const { lanes } = batch;
  const sheets = names.map(() => new Sheet(lanes, variant.outputs.length, 0));
  const width = Math.max(1, Math.floor(MOST_LANES / lanes));
  for (let first = 0; first < names.length; first += width) {
    const cases = allLanes(Math.min(width, names.length - first) * lanes).map((lane) => lane % lanes);
    const repeated = batch.subset(cases);
    const lookUp = (name: string): Grid | undefined => {
      const values = factors
        .get(name)
        ?.slice(first, first + width)
        .map((factor) => batch.evaluate(factor));
      if (!values) return repeated.parameter(name);
      return perLane(Float64Array.from(cases, (lane, i) => at(values[Math.floor(i / lanes)], 0, lane)));
    };
    const all = new Sheet(cases.length, variant.outputs.length, 0);
    fill(
      all,
      new Batch(cases.length, lookUp, batch.chunk),
      Float64Array.from(cases, (lane) => ids[lane]),
      allLanes(cases.length),
    );
    for (const [i, lane] of cases.entries()) sheets[first + Math.floor(i / lanes)].copy(lane, all, i);
  }
  return sheets;
}

/** The first of the analyses that reach the envelope's value. */
function governing({ extreme, candidates }: NonNullable<CombinedOutput['envelope']>, value: (e: Expression) => Grid) {
  const reached = value(extreme);
  const values = candidates.map(({ expression }) => value(expression));
  return (lane: number): string | undefined =>
    candidates[values.findIndex((own) => at(own, 0, lane) === at(reached, 0, lane))]?.analysis;
}

/** For each value, that of the variation which changes it most. */
const farthest = (columns: readonly Grid[], variations: readonly (readonly Grid[])[]): Grid[] =>
  columns.flatMap((column, c) =>
    combine([column, ...variations.map((own) => own[c])], 1, (values, out) => {
      out[0] = values.reduce((far, next) => (change(values[0], next) > change(values[0], far) ? next : far));
    }),
  );

export function analysesSolver(variant: Variant, analyses: Analyses, means: Means): Fill {
  const solvings = stagesOf(analyses, means);
  // One for each sheet.
  const stages = solvings.flatMap(
    (stage) => stage.variant.combinations?.names.map((name) => ({ ...stage, name })) ?? stage,
  );
  const sources = new Map<string, { stage: number; c: number }>(
    stages.flatMap(({ name, variant: own }, stage) =>
      own.outputs.map((output, c) => [`${name}.${output.name}`, { stage, c }] as const),
    ),
  );
  const tables = variant.series.map(({ name }) => {
    const indexIn = ({ variant: own }: Stage): number => own.series.findIndex((each) => each.name === name);
    const stage = stages.findIndex((each) => indexIn(each) >= 0);
    return { stage, k: indexIn(stages[stage]) };
  });

  return (sheet, whole, allIds, lanes) => {
    const batch = lanes.length === whole.lanes ? whole : whole.subset(lanes);
    const ids = Float64Array.from(lanes, (lane) => allIds[lane]);
    const solved: Sheet[][] = [];
    for (const stage of solvings) {
      const { combinations } = stage.variant;
      solved.push(
        combinations ? solveCombinations(stage, combinations, batch, ids) : [solveStage(stage, solved, batch, ids)],
      );
    }
    const sheets = solved.flat();
    for (const { columns, perturbed, verdicts } of sheets) {
      for (const lane of verdicts.failures.keys())
        for (const column of [...columns, ...(perturbed?.columns ?? [])]) column[lane] = Number.NaN;
    }

    const combined = (columnOf: (own: Sheet, c: number) => Grid) => {
      const outputs = new Map<string, Grid>();
      const value = (expression: Expression): Grid =>
        evaluate(expression, (node) => {
          if (node.kind !== 'path') return outputs.get(node.name) as Grid;
          const { stage, c } = sources.get(node.parts.join('.')) as { stage: number; c: number };
          return columnOf(sheets[stage], c);
        });
      for (const [c, { expression }] of analyses.outputs.entries())
        outputs.set(variant.outputs[c].name, value(expression));
      return { columns: [...outputs.values()], value };
    };
    const { columns, value } = combined((own, c) => perLane(own.columns[c]));
    for (const [c, { envelope }] of analyses.outputs.entries()) {
      const governs = envelope && governing(envelope, value);
      for (let i = 0; governs && i < lanes.length; i++) sheet.govern(variant.outputs[c].name, lanes[i], governs(i));
    }
    // The errors of two analyses are independent, so they must not cancel in a difference.
    const eachMoved = sheets.flatMap((one) => {
      const moved = one.perturbed;
      return moved ? [combined((own, c) => perLane((own === one ? moved : own).columns[c])).columns] : [];
    });
    const perturbed = eachMoved.length > 0 ? { columns: farthest(columns, eachMoved), tables: [] } : undefined;
    sheet.enter(lanes, { columns, tables: [], perturbed });
    if (sheets.some(({ coarser }) => coarser)) {
      const grids = combined(({ coarser }, c) => (coarser ? perLane(coarser[c]) : scalar(Number.NaN))).columns;
      const coarser = grids.map((grid) => Float64Array.from(ids, (_, i) => at(grid, 0, i)));
      for (let i = 0; i < lanes.length; i++) sheet.enterCoarser(lanes[i], coarser, i);
    }

    for (let i = 0; i < lanes.length; i++) {
      for (const [k, table] of tables.entries()) {
        const own = sheets[table.stage];
        sheet.series[k][lanes[i]] = own.series[table.k][i];
        if (sheet.perturbed) sheet.perturbed.series[k][lanes[i]] = (own.perturbed ?? own).series[table.k][i];
      }
      for (const [stage, { verdicts, errors }] of sheets.entries()) {
        const [failure, warning] = [verdicts.failures.get(i), verdicts.warnings.get(i)];
        const where = `In ${stages[stage].name}:`;
        if (verdicts.fromGpu.has(i)) sheet.verdicts.fromGpu.add(lanes[i]);
        if (verdicts.backToCpu.has(i)) sheet.verdicts.backToCpu.add(lanes[i]);
        if (!failure) {
          if (warning) sheet.verdicts.warn(lanes[i], `${where} ${warning}`);
          continue;
        }
        // An `if` in the outputs may have passed over an analysis that could not be solved.
        const isMissed =
          columns.some((column) => Number.isNaN(at(column, 0, i))) || tables.some((table) => table.stage === stage);
        if ((isMissed || errors.has(i)) && !sheet.verdicts.failures.has(lanes[i]))
          sheet.fail(lanes[i], `${where} ${failure}`, errors.get(i));
      }
    }
  };
}
