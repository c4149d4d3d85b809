// One Newton correction in mixed form: motions and each piece's end forces are unknowns together, so a rigid strain is
// no special case and nothing is lost to a fine mesh.
import { type Direction, ratesAlong } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, onlyFor, type Reals, type Signature } from '../language/kernel.ts';
import { toFrame, turned } from '../language/plane.ts';
import { dot, held, type Real, range, real, select, sum } from '../language/real.ts';
import { turn } from '../language/trigonometry.ts';
import { Envelope } from './envelope.ts';
import { CONTROL, Piece, type ShotSetup, setupKey, shifted, shotKernel } from './shot-kernels.ts';

/** Per case: the correction's size, the count of negative pivots, and 1/det as `mantissa` · 2^(256 `exponent`). */
export const REPORT = { correction: 0, negatives: 1, mantissa: 2, exponent: 3, size: 4 } as const;

/** The weight W relative to a piece's own stiffness at the model's scale. It only has to keep the pivots from zero. */
const WEIGHT = 0.1;
const RANGE = 2 ** 256;

interface System {
  readonly matrix: Reals;
  /** Minus the residual, and minus its rate along the path. Solving turns them into the correction and the tangent. */
  readonly correction: Reals;
  readonly tangent: Reals;
}

/**
 * With the gap g between the far node and where the shot lands, and the far forces P, the equations are those of
 * energy + P·g + ½ W g·g. They are combinations of equilibrium and g = 0, and their tangent is symmetric whenever the
 * rod's equations are conservative, up to the scheme's error. They stay independent while the piece is short of
 * buckling as a cantilever: `gains` records ∂M(far)/∂M(origin), which is cos kℓ in compression and cosh kℓ in tension.
 */
function addPiece(k: Signature, system: System, setup: ShotSetup, at: Index, group: number): void {
  const piece = new Piece(k, setup, at, String(group));
  const { entries, size } = shotKernel(setup).layout;
  const shot = entries.map((row) =>
    row.map((entry) =>
      'place' in entry ? k.input(`shots${group}`).get(at.mul(size).add(entry.place)) : real(entry.constant),
    ),
  );
  const values = shot.map(([value]) => (value.constant === undefined ? held(value) : value));
  const unknowns = piece.unknowns(k.output('state')).map(held);
  const [origin, far] = [piece.motion(unknowns, 0), piece.motion(unknowns, 1)];
  const gap = far.map((q, i) => q.sub(values[i]));
  const forces = values.slice(3, 6);
  const onNode = ([a, b, single]: readonly Real[], end: 0 | 1): Real[] => [...toFrame(piece.axis(end), [a, b]), single];
  const balance = [
    ...onNode(shifted(unknowns.slice(6), origin, values[6], -1), 0).map((force) => force.neg()),
    ...onNode(shifted(forces, far, values[6], -1), 1),
    ...range(3).map(() => real(0)),
  ];

  const direction = (d: number): Direction => [
    ...(d < unknowns.length ? [[unknowns[d], 1] as const] : []),
    ...values.flatMap((value, i) => (value.constant === undefined ? [[value, shot[i][1 + d]] as const] : [])),
  ];
  const columns = range(unknowns.length + 1).map((d) => {
    const rates = ratesAlong([...balance, ...gap, ...forces], direction(d));
    return { balance: rates.slice(0, 9), gap: rates.slice(9, 12), forces: rates.slice(12) };
  });
  const flexibility = sum(range(3).map((i) => columns[6 + i].gap[i].abs()));
  const weight = piece.number(4).mul(WEIGHT).div(flexibility);

  for (const i of range(9)) {
    const combination = columns[i].forces.map((rate, j) => rate.add(columns[i].gap[j].mul(weight)));
    const row = columns.map((column) => column.balance[i].add(dot(combination, column.gap)));
    if (i >= 6) row[i] = row[i].sub(piece.number(5).mul(flexibility));
    for (const j of range(unknowns.length))
      system.matrix.increase(piece.field(2 + unknowns.length * (1 + i) + j), row[j]);
    system.correction.increase(piece.field(2 + i), balance[i].add(dot(combination, gap)).neg());
    system.tangent.increase(piece.field(2 + i), row[unknowns.length].neg());
  }
  k.output(`gains${group}`).set(at, columns[8].forces[2]);
}

/** Springs, follower forces and supports. A held freedom keeps its equation, which just states its value. */
function addNodes(k: Signature, system: System, [λ, μ, λRate, μRate]: readonly Real[]): void {
  const state = k.output('state');
  const each = (
    name: string,
    places: number,
    numbers: number,
    body: (places: Index[], numbers: Real[]) => void,
  ): void =>
    loop(k.count(`${name}Count`), (i) =>
      body(
        range(places).map((j) => k.table(`${name}Places`)(i.mul(places).add(j))),
        k.input(`${name}Data`).read(i.mul(numbers), numbers),
      ),
    );

  each('spring', 2, 1, ([equation, diagonal], [stiffness]) => {
    system.matrix.increase(diagonal, stiffness);
    system.correction.increase(equation, stiffness.mul(state.get(equation)).neg());
  });
  each('follower', 5, 4, ([x, y, rotation, ...coupling], [Fx, Fy, constantFx, constantFy]) => {
    const R = turn(state.get(rotation));
    const scaledBy = (a: Real, b: Real) => turned(R, [dot([Fx, constantFx], [a, b]), dot([Fy, constantFy], [a, b])]);
    const [force, rate] = [scaledBy(λ, μ), scaledBy(λRate, μRate)];
    for (const [j, equation] of [x, y].entries()) {
      system.correction.increase(equation, force[j]);
      system.tangent.increase(equation, rate[j]);
      system.matrix.increase(coupling[j], j === 0 ? force[1] : force[0].neg());
    }
  });
  each('held', 2, 3, ([equation, diagonal], [scaled, constant, offset]) => {
    system.matrix.set(diagonal, 1);
    system.correction.set(equation, dot([scaled, constant], [λ, μ]).add(offset).sub(state.get(equation)));
    system.tangent.set(equation, dot([scaled, constant], [λRate, μRate]));
  });
}

/**
 * Corrects `state` and the load factors within the plane that has the given `normal`, for cases whose `update` is set.
 * `metric` weights the squares of translations, rotations, forces and the path's parameter.
 */
export function correctionKernel(setups: readonly ShotSetup[]): Kernel {
  return kernel(
    `correction ${setups.map(setupKey).join(', ')}`,
    (k) =>
      onlyFor(real(0).less(k.input('active').get(0)), () => {
        const K = new Envelope(k, false);
        const [state, control, correction, tangent] = ['state', 'control', 'work', 'tangent'].map((name) =>
          k.output(name),
        );
        const system = { matrix: K.entries, correction, tangent };
        const factors = control.read(0, 4);
        const probe = control.get(CONTROL.probe);

        K.clear();
        loop(K.size, (j) => {
          const loads = k.input('loads').read(j.mul(2), 2);
          correction.set(j, dot(loads, factors));
          tangent.set(j, dot(loads, factors.slice(2)).add(probe.mul(k.input('normal').get(j))));
        });
        for (const [g, setup] of setups.entries())
          loop(k.count(`pieceCount${g}`), (i) => addPiece(k, system, setup, i, g));
        addNodes(k, system, factors);
        K.factorize([correction, tangent]);
        K.backward([correction, tangent]);

        const [along, slope, ...pivots] = fold(
          K.size,
          [0, control.get(CONTROL.normal), 0, 1, 0],
          (j, [along, slope, negatives, mantissa, exponent]) => {
            const normal = k.input('normal').get(j);
            const reciprocal = K.entries.get(K.start(j));
            const product = mantissa.mul(reciprocal);
            const [small, large] = [product.abs().less(1 / RANGE), real(RANGE).less(product.abs())];
            return [
              along.add(normal.mul(correction.get(j))),
              slope.add(normal.mul(tangent.get(j))),
              negatives.add(select(reciprocal.less(0), 1, 0)),
              product.mul(select(small, RANGE, select(large, 1 / RANGE, 1))),
              exponent.add(select(small, -1, select(large, 1, 0))),
            ];
          },
        );

        const advance = along.div(slope).neg();
        const update = real(0).less(control.get(CONTROL.update));
        const metric = k.input('metric');
        const [squares] = fold(K.size, [advance.square().mul(metric.get(3))], (j, [total]) => {
          const change = correction.get(j).add(advance.mul(tangent.get(j)));
          state.increase(j, select(update, change, 0));
          return [total.add(change.square().mul(metric.get(k.table('kinds')(j))))];
        });
        for (const i of [0, 1]) control.increase(i, select(update, advance.mul(factors[2 + i]), 0));
        k.output('report').write(0, [squares.sqrt(), ...pivots]);
      }),
    { sequential: true },
  );
}
