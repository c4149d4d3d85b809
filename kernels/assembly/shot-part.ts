// A shot's share of the mixed equations.
import { type Direction, ratesAlong } from '../language/differentiate.ts';
import type { Position } from '../language/kernel.ts';
import { dot, held, type Real, range, real, rough, select, sum } from '../language/real.ts';
import { SLOTS, type Space } from '../math/space.ts';
import { minus, plus, plusCross, times, toAxes, UNIT_AXES, vec } from '../math/vector.ts';
import type { Part, PartEquations, PartKind, PartState } from './parts.ts';
import { firstStationOf, type ShotResults, type ShotSetup, shifted, shotKernel } from './shot-kernels.ts';

/** The weight W relative to a piece's own stiffness at the model's scale. It only has to keep the pivots from zero. */
const WEIGHT = 0.1;
/**
 * A piece with a `turnStiffness` also gets this negative multiple of it as a weight on its rotation's gap. Its equations
 * then stay independent almost until it buckles with both ends kept from turning, at twice a cantilever's length.
 */
const GUIDANCE = 10;

/** The M ℓ / EI that counts as buckling a piece. A cantilever does so at π, and the weight W lowers that to about 2.9. */
const MOST_WINDING = 2.8;

/**
 * The square of the moment at one end of a piece in space, over that which buckles the piece alone. Compression lowers
 * that moment, where it takes away torsional stiffness.
 */
function windingAt(part: Part, station: Position, coordinates: readonly Real[], forces: readonly Real[]): Real {
  const { space } = part.shape;
  const { axes, trapeze, compliance } = part.station(station);
  const { R } = space.pose(coordinates);
  const [force, moment] = space.vectors(forces);
  const stress = [force, moment].flatMap((vector) => toAxes(axes, R.unapply(vector)));
  const twistStiffness = dot(trapeze, stress).mul(part.field('part', 'sense')).mul(compliance[3][3]).add(1);
  const softening = twistStiffness.abs().max(1e-12).reciprocal().max(1);
  return dot(moment, moment).mul(part.field('part', 'bending').div(MOST_WINDING).square()).mul(softening);
}

/**
 * From where a shot lands to the far node. A quaternion's vector is divided by its cosine, so that neither its sign nor its
 * length counts. The gap's rates are then the plain differences of shifts and spins, wherever it is closed.
 */
function gapBetween(space: Space, far: readonly Real[], landed: readonly Real[]): Real[] {
  const [to, from] = [space.pose(far), space.pose(landed)];
  const { vector, scalar } = to.R.after(from.R.inverse());
  return space.values(minus(to.u, from.u), times(vector, scalar.mul(0.5).add(1).reciprocal()));
}

/**
 * With the gap g between the far node and where the shot lands, and the far forces P, the equations are those of
 * energy + P·g + ½ W g·g. They are combinations of equilibrium and g = 0, and their tangent is symmetric whenever the
 * rod's equations are conservative, up to the scheme's error. They stay independent while the piece is short of
 * buckling as a cantilever, which its gain tells.
 */
function addPiece(
  { formulation }: ShotSetup,
  { entries, size }: ShotResults,
  part: Part,
  equations: PartEquations,
): void {
  const { space, nodes } = part.shape;
  const n = space.freedoms;
  const shot = entries.map((row) =>
    row.map((entry) =>
      'place' in entry ? part.input('results').get(part.at.mul(size).add(entry.place)) : real(entry.constant),
    ),
  );
  const values = shot.map(([value]) => (value.constant === undefined ? held(value) : value));
  const [origin, far, forces] = [part.coordinates(0), part.coordinates(1), part.forces()];
  const farForces = values.slice(space.coordinates, space.coordinates + n);
  const [pressure, ...works] = values.slice(space.coordinates + n);
  const suction = pressure.neg();
  const gap = gapBetween(space, far, values);
  const balance = [
    ...shifted(forces, origin, suction).map((force) => force.neg()),
    ...shifted(farForces, far, suction),
    ...forces.map(() => real(0)),
    ...works.map((work) => work.neg()),
  ];

  const column = (unknown: number, own: Direction, ofShot?: number) => {
    const through = values.flatMap((value, i) =>
      ofShot === undefined || value.constant !== undefined ? [] : [[value, shot[i][1 + ofShot]] as const],
    );
    const rates = ratesAlong([...farForces, ...balance], [...own, ...through]);
    const closing = range(n).map((j) =>
      real(Number(unknown === n + j)).sub(ofShot === undefined ? 0 : shot[j][1 + ofShot]),
    );
    return { unknown, gap: closing, forces: rates.slice(0, n), balance: rates.slice(n) };
  };
  const byForces = forces.map((force, j) => column(nodes * n + j, [[force, 1]], n + j));
  const rows = [
    ...space.variations(origin).map((own, j) => column(j, own, j)),
    ...space.variations(far).map((own, j) => column(n + j, own)),
    ...byForces,
    ...works.map((_, k) => column((nodes + 1) * n + k, [], 2 * n + 2 + k)),
  ];
  const columns = nodes > 2 ? [...rows, column(2 * n + 2, [], 2 * n)] : rows;
  const path = column(-1, [], 2 * n + 1);

  const flexibility = sum(byForces.map(({ gap }, i) => gap[i].abs()));
  const length = part.field('part', 'length');
  const weight = length.mul(WEIGHT).div(flexibility.add(length.mul(part.field('part', 'gapCompliance'))));
  const guide = part.field('part', 'turnStiffness').mul(-GUIDANCE);
  const moment = space.vectors(farForces)[1];
  for (const [i, row] of rows.entries()) {
    const combination = row.forces.map((rate, j) =>
      rate.add(row.gap[j].mul(j === 2 && guide.constant !== 0 ? guide : weight)),
    );
    if (space.composes) {
      // Rotations do not commute, which gives P·g a further first variation.
      const farSpin = i >= n + 3 && i < 2 * n ? UNIT_AXES[i - n - 3] : vec(() => 0);
      const spin = minus(times(farSpin, 2), space.vectors(row.gap)[1]);
      combination.splice(3, 3, ...plusCross(space.vectors(combination)[1], times(moment, 0.5), spin));
    }
    const shares = combination.map(rough);
    const combined = (of: { balance: readonly Real[]; gap: readonly Real[] }): Real =>
      sum([of.balance[i], ...shares.map((share, j) => share.mul(of.gap[j]))]);
    const standIn = i >= 2 * n && i < 3 * n ? part.field('part', 'standIn') : 0;
    for (const each of columns)
      equations.tangent(row.unknown, each.unknown, combined(each).sub(each === row ? standIn : 0));
    equations.residual(row.unknown, combined({ balance, gap }), combined(path));
  }

  const moments = range(n).filter((j) => SLOTS[space.action][j] >= 3);
  const gain = sum(moments.map((j) => byForces[j].forces[j].sub(1))).add(1);
  if (guide.constant !== 0) equations.gain(gain.add(byForces[2].gap[2].mul(guide)).div(1 + GUIDANCE));
  else if (!space.composes) equations.gain(gain);
  else {
    const wound = windingAt(part, 0, origin, forces).max(
      windingAt(part, firstStationOf(formulation, part.head('count')), far, farForces),
    );
    // Compression and moments use up the same reserve. Tension gets no credit, and shows until the moments matter.
    equations.gain(select(gain.less(1), gain.sub(wound), select(wound.less(0.5), gain, real(1).sub(wound))));
  }
}

/** The work of a piece's force along its chord is the integral of its normal force. */
function meanNormalForce({ formulation }: ShotSetup, part: Part, [origin, far, forces, factors]: PartState): Real {
  const { space } = part.shape;
  const [from, to] = [0, firstStationOf(formulation, part.head('count'))].map((i) => part.station(i).position);
  const chord = plus(minus(to, from), minus(space.vectors(far)[0], space.vectors(origin)[0]));
  const pressure = space.composes ? real(0) : part.station(1, factors).loads.pressure.mul(part.field('part', 'sense'));
  const [force] = space.vectors(shifted(forces, origin, pressure.neg()));
  return dot(force, chord).div(part.field('part', 'length'));
}

export function shotKind(setup: ShotSetup): PartKind {
  const evaluation = shotKernel(setup);
  const { shape } = setup;
  const isLinearInShifts = !shape.layout.loads.some((name) => name.startsWith('pressure'));
  return {
    shape,
    evaluation,
    isLinearInShifts,
    thrustsOf: (part, state) => [[meanNormalForce(setup, part, state), shape.space.vectors(state[2])[1]]],
    add: (part, equations) => addPiece(setup, evaluation, part, equations),
  };
}
