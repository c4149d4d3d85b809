// The loads, springs and supports at the nodes of a shot model, as the correction kernel takes them.
import { GROUP } from '../../../kernels/language/graph.ts';
import type { EnvelopeLayout } from '../../algebra/envelope.ts';
import { at, div, type Grid, isZero, mul, scalar, stack, sub, ZERO } from '../../algebra/grid.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { assemble, pack } from '../../backends/packing.ts';
import { prescribedValue } from '../../model/joints.ts';
import type { Numbering } from '../../model/numbering.ts';
import { derivative } from '../../study/derivative.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Formula } from '../../study/expression.ts';
import type { Job } from '../solution.ts';
import type { Units } from './steps.ts';

/** A prescribed value that is a formula in the load factor, and so is linearised anew for each iteration. */
interface Driven {
  readonly entry: number;
  readonly formula: Formula;
  readonly slope: Formula;
  readonly scale: Grid;
  readonly initial: Grid;
}

export class Nodes {
  readonly arguments: Arguments;
  readonly hasFollowers: boolean;
  readonly hasConstantLoads: boolean;
  readonly #job: Job;
  readonly #driven: Driven[] = [];
  readonly #heldData: Block;

  constructor(job: Job, numbering: Numbering, envelope: EnvelopeLayout, units: Units) {
    const { model, backend } = job;
    const { batch } = model;
    const finite = model.variant.analysis.type === 'static' || model.variant.analysis.type === 'path';
    const loads: [Grid, number[]][] = [];
    const lists = { spring: [[], []], follower: [[], []], held: [[], []] } as Record<
      string,
      [places: number[], data: Grid[]]
    >;
    const enter = (name: string, places: readonly number[], data: readonly Grid[]): void => {
      lists[name][0].push(...places);
      lists[name][1].push(...data);
    };
    this.#job = job;
    this.hasConstantLoads = model.joints.some((joint) => joint.loads.some(({ constant }) => constant));

    for (const [j, joint] of model.joints.entries()) {
      const equations = numbering.joints[j];
      const place = (slot: number, column: number): number =>
        joint.holds[slot]?.kind === 'held' ? envelope.size - 1 : envelope.place(equations[slot], column);
      for (const { forces, constant, follower } of joint.loads) {
        const scaled = forces.map((force, slot) => div(force, units.forces[slot]));
        const follows = follower && model.variant.analysis.type !== 'linear' && !scaled.slice(0, 2).every(isZero);
        for (const slot of follows ? [2] : [0, 1, 2])
          loads.push([scaled[slot], [2 * equations[slot] + (constant ? 1 : 0)]]);
        const data = constant ? [ZERO, ZERO, scaled[0], scaled[1]] : [scaled[0], scaled[1], ZERO, ZERO];
        if (follows) enter('follower', [...equations, place(0, equations[2]), place(1, equations[2])], data);
      }
      for (const [slot, hold] of joint.holds.entries()) {
        if (!hold) continue;
        const places = [equations[slot], envelope.place(equations[slot], equations[slot])];
        if (hold.kind === 'spring')
          enter('spring', places, [div(mul(hold.stiffness, units.motions[slot]), units.forces[slot])]);
        else if (finite && namesIn(hold.formula.expression).has('factor')) {
          const { formula } = hold;
          const scale = div(hold.sign, units.motions[slot]);
          const initial = mul(batch.value(formula, { factor: scalar(0) }), scale);
          const slope = { ...formula, expression: derivative(formula.expression, 'factor') };
          this.#driven.push({ entry: lists.held[1].length, formula, slope, scale, initial });
          this.hasConstantLoads ||= !isZero(initial);
          enter('held', places, [ZERO, initial, ZERO]);
        } else enter('held', places, [div(prescribedValue(hold, batch), units.motions[slot]), ZERO, ZERO]);
      }
    }

    const blockOf = (data: readonly Grid[], lanes?: number): Block => pack(backend, [stack(data)], data.length, lanes);
    this.#heldData = blockOf(lists.held[1], this.driven ? batch.lanes : undefined);
    this.hasFollowers = lists.follower[0].length > 0;
    this.arguments = {
      loads: assemble(backend, 2 * numbering.total, loads),
      springCount: lists.spring[1].length,
      springPlaces: backend.table(lists.spring[0]),
      springData: blockOf(lists.spring[1]),
      followerCount: lists.follower[1].length / 4,
      followerPlaces: backend.table(lists.follower[0]),
      followerData: blockOf(lists.follower[1]),
      heldCount: lists.held[1].length / 3,
      heldPlaces: backend.table(lists.held[0]),
      heldData: this.#heldData,
    };
  }

  get driven(): boolean {
    return this.#driven.length > 0;
  }

  /** Sets the prescribed formulas' tangent lines at each case's load factor. */
  drive(factor: Grid): void {
    const { batch } = this.#job.model;
    for (const { entry, formula, slope, scale, initial } of this.#driven) {
      const [value, rate] = [formula, slope].map((each) => mul(batch.evaluate(each, { factor }), scale));
      const offset = sub(sub(value, initial), mul(rate, factor));
      for (let lane = 0; lane < batch.lanes; lane++) {
        const start = laneStart(this.#heldData, lane) + entry * GROUP;
        this.#heldData.data[start] = at(rate, 0, lane);
        this.#heldData.data[start + 2 * GROUP] = at(offset, 0, lane);
      }
    }
  }
}
