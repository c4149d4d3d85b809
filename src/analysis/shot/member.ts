// One member's shots: its pieces, and the records of all their steps.
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { add, type Grid, mul, perPoint, pick, scalar, sub, zip } from '../../algebra/grid.ts';
import { between } from '../../algebra/sampling.ts';
import type { Member } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import { HAIR } from '../solution.ts';
import type { Pieces } from './pieces.ts';
import { type StepRecords, stepRecords, type Units } from './steps.ts';

/** Below this ratio of axial to bending compliance, in the model's units, f64 cannot tell the member from a rigid one. */
const RIGID = 1e-13;
/**
 * The flexibility that a rigid member gets in the tangent alone. Results keep the rigid strain; this only settles a normal
 * force that they leave open, as between two fixed ends.
 */
const STAND_IN = 1e-10;

export class ShotMember {
  readonly member: Member;
  readonly formulation: ShotFormulation;
  readonly pieces: Pieces;
  readonly records: StepRecords;
  /** Each piece's first step, and the total. */
  readonly firstSteps: readonly number[];
  /** Over the pieces. */
  readonly lengths: Grid;
  readonly standIns: Grid;

  constructor(model: Model, member: Member, formulation: ShotFormulation, pieces: Pieces, units: Units) {
    this.member = member;
    this.formulation = formulation;
    this.pieces = pieces;
    const firstSteps = [0];
    const points = { piece: [] as number[], t: [] as number[], nudge: [] as number[] };
    const starts: number[] = [];
    const directions: number[] = [];
    for (const [piece, { steps, reversed }] of pieces.list.entries()) {
      firstSteps.push(firstSteps[piece] + steps);
      for (let j = 0; j <= 2 * steps; j++) {
        if (j % 2 === 0 && j < 2 * steps) {
          starts.push(points.t.length);
          directions.push(reversed ? -1 : 1);
        }
        const t = (reversed ? 2 * steps - j : j) / (2 * steps);
        points.piece.push(piece);
        points.t.push(t);
        points.nudge.push(t === 0 ? HAIR : t === 1 ? -HAIR : 0);
      }
    }
    this.firstSteps = firstSteps;
    const ends = (list: readonly number[]): [Grid, Grid] => [
      pick(pieces.bounds, list),
      pick(
        pieces.bounds,
        list.map((i) => i + 1),
      ),
    ];
    const s = between(...ends(points.piece), perPoint(points.t));
    this.records = stepRecords(model, member, formulation.theory, units, {
      s,
      inside: pieces.broken ? add(s, perPoint(points.nudge)) : s,
      stations: [0, 1, 2].map((offset) => starts.map((start) => start + offset)),
      direction: perPoint(directions),
    });

    const [from, to] = ends(pieces.list.map((_, i) => i));
    this.lengths = mul(
      sub(to, from),
      zip(member.line.length, units.length, (own, all) => own / all),
    );
    const [axial, , bending] = this.records.compliances.slice(3).map((field) => pick(field, firstSteps.slice(0, -1)));
    this.standIns =
      model.action === 'in-plane' ? zip(axial, bending, (a, b) => (a < RIGID * b ? STAND_IN : 0)) : scalar(0);
  }
}
