// The matrices of small vibration about a state, and what is done with them: (K + λ G + λ² M) x = 0.

import { carrierOf, directionOf, type MovingKind, nodalValues, residualsOf, screwAlong } from '../assembly/carriers.ts';
import type { Equations } from '../assembly/energy-part.ts';
import { inertialLoad, type Motion, type Screw, STILL, steady, vectorField } from '../assembly/inertia.ts';
import { ignore, type Part, type PartEquations, unknownCount } from '../assembly/parts.ts';
import { linearPart } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, onlyFor, type Reals, type Signature } from '../language/kernel.ts';
import { dot, type Real, range, real, select, sum } from '../language/real.ts';
import { Envelope } from '../linear/envelope.ts';
import { symmetricMatrix, unsymmetricMatrix } from '../linear/matrix.ts';
import { HERMITIAN, Panels } from '../linear/panels.ts';
import { TILE_ENTRIES } from '../linear/tiles.ts';
import { toAxes, vec } from '../math/vector.ts';
import { eachPart } from './mixed.ts';

/** Enough to give a pivot its sign, and too little to show in a frequency. */
const SLACK = 1e-11;

export interface PencilForm {
  readonly symmetric: boolean;
  readonly sparse: boolean;
  /** In buckling, the mass is the stiffness that a load takes away, and has either sign. */
  readonly indefinite?: boolean;
}

export const keyOf = (kinds: readonly MovingKind[]): string => kinds.map(({ shape }) => shape.key).join(', ');

/**
 * What a matrix takes of each part's tangent. `lower` is for tangents that are symmetric entry by entry. Under load they may
 * be so only for the motions that the supports allow, and one triangle would be wrong: `mean` averages the two.
 */
export type Filling = 'whole' | 'lower' | 'mean';

/** The table `places` says where each entry goes. It throws away the upper ones that are not known as such while tracing. */
function tangentOnly(k: Signature, part: Part, group: number, matrix: Reals, filling: Filling): PartEquations {
  const size = unknownCount(part.shape);
  return {
    residual: ignore,
    tangent(i, j, value) {
      if (filling === 'lower' && typeof i === 'number' && typeof j === 'number' && i < j) return;
      const place = k.table(`places${group}`)(part.at.mul(size).add(i).mul(size).add(j));
      matrix.increase(place, filling === 'mean' ? value.mul(0.5) : value);
    },
    remember: ignore,
    gain: ignore,
  };
}

/** Runs over all places of a matrix, which has a whole number of `tiles`. */
const eachEntry = (k: Signature, body: (place: Index) => void): void =>
  loop(k.count('tiles'), (tile) => {
    for (const i of range(TILE_ENTRIES)) body(tile.mul(TILE_ENTRIES).add(i));
  });

/** Runs over the places that a table lists. */
const eachListed = (k: Signature, name: string, body: (place: Index) => void): void =>
  loop(k.count(`${name}Count`), (i) => body(k.table(name)(i)));

/** The body may run for inactive cases too, so they must have no further use for what it writes. */
export const forActive = (k: Signature, body: () => void): void =>
  onlyFor(real(0).less(k.input('active').get(0)), body);

/** Holds the places that have `slack` by springs of that multiple of the given stiffness. */
export function takeUpSlack(k: Signature, matrix: Reals, stiffness: number): void {
  loop(k.count('slackPlacesCount'), (i) =>
    matrix.increase(k.table('slackPlaces')(i), k.input('slack').get(i).mul(stiffness)),
  );
}

/** Adds the derivative of the inertial loads by the nodes' velocities or accelerations, at rest in the hub's frame. */
function addInertia(part: Part, { formulation }: MovingKind, by: keyof Motion, equations: Equations): void {
  const carrier = carrierOf(part, formulation);
  carrier.eachMass(equations, (point, own) => {
    const { pose, field } = point;
    const hub = steady(by === 'velocity' ? field('speed') : real(0));
    const load = (screw: Screw): Screw =>
      inertialLoad(field, pose, { velocity: STILL, acceleration: STILL, [by]: screw }, hub);
    const slope = (screw: Screw): Screw => {
      const rates = linearPart(screw.flat(), (x) => load([vec((i) => x[i]), vec((i) => x[3 + i])]).flat());
      return [vec((i) => rates[i]), vec((i) => rates[3 + i])];
    };
    carrier.eachVariation([...pose.u, ...pose.R.vector], (j, direction) => {
      const change = (by === 'velocity' ? slope : load)(screwAlong(pose, direction));
      for (const [i, entry] of residualsOf(carrier, point, change).entries()) own.tangent(i, j, entry);
    });
  });
}

/**
 * Assembles `stiffness`, `mass` and `gyroscopic`. The last two are zero but for the places `inertial`, unless `fresh` says
 * that one of the places `idle` has an entry too.
 */
export function pencilKernel(kinds: readonly MovingKind[], filling: Filling, spins: boolean): Kernel {
  return kernel(`pencil ${filling} ${spins} ${keyOf(kinds)}`, (k) => {
    const K = k.output('stiffness');
    const inertias = (spins ? ['mass', 'gyroscopic'] : ['mass']).map((name) => k.output(name));
    eachEntry(k, (place) => K.set(place, 0));
    eachListed(k, 'padding', (place) => K.set(place, 1));
    eachListed(k, 'inertial', (place) => {
      for (const matrix of inertias) matrix.set(place, 0);
    });
    eachPart(k, kinds, (part, kind: MovingKind) => {
      const into = (matrix: Reals): PartEquations => tangentOnly(k, part, kinds.indexOf(kind), matrix, filling);
      kind.add(part, into(K));
      kind.addMass?.(part, into(inertias[0]));
      if (!kind.massive) return;
      addInertia(part, kind, 'acceleration', into(inertias[0]));
      if (spins) addInertia(part, kind, 'velocity', into(inertias[1]));
    });
    if (filling === 'mean') {
      // An entry on the diagonal has no mirror image to bring its other half.
      eachListed(k, 'diagonal', (place) => {
        for (const matrix of [K, ...inertias]) matrix.set(place, matrix.get(place).mul(2));
      });
    }
    takeUpSlack(k, K, SLACK);
    const fresh = fold(k.count('idleCount'), [0], (i, [total]) => [
      total.add(sum(inertias.map((matrix) => matrix.get(k.table('idle')(i)).abs()))),
    ]);
    k.output('fresh').write(0, fresh);
  });
}

/** `mass` holds the stiffness under a further load, and is left with what that load takes from `stiffness`. */
export const lossKernel = (): Kernel =>
  kernel('loss of stiffness', (k) => {
    const [K, M] = [k.input('stiffness'), k.output('mass')];
    eachListed(k, 'inertial', (place) => M.set(place, K.get(place).sub(M.get(place))));
  });

/** Factorizes the symmetric K − shift M, and counts the negative pivots. */
export function symmetricShiftKernel(sparse: boolean): Kernel {
  return kernel(`symmetric shift ${sparse}`, (k) =>
    forActive(k, () => {
      const A = symmetricMatrix(k, sparse);
      const [K, M, shift] = [k.input('stiffness'), k.input('mass'), k.input('shift').get(0)];
      eachEntry(k, (place) => A.entries.set(place, K.get(place)));
      eachListed(k, 'inertial', (place) => A.entries.increase(place, shift.mul(M.get(place)).neg()));
      k.output('negatives').set(0, A.inertia());
    }),
  );
}

/** Factorizes K + shift G + shift² M. */
export function generalShiftKernel(sparse: boolean): Kernel {
  return kernel(
    `general shift ${sparse}`,
    (k) =>
      forActive(k, () => {
        const A = unsymmetricMatrix(k, sparse);
        const [K, G, M] = ['stiffness', 'gyroscopic', 'mass'].map((name) => k.input(name));
        const shift = k.input('shift').get(0);
        eachEntry(k, (place) => A.entries.set(place, K.get(place)));
        eachListed(k, 'inertial', (place) =>
          A.entries.increase(place, shift.mul(G.get(place).add(shift.mul(M.get(place))))),
        );
        A.factorize([]);
      }),
    { sequential: true },
  );
}

/** The negative pivots of the Hermitian part of K + iω G − ω² M. Each entry above the diagonal has its imaginary part in the place below. */
export function hermitianCountKernel(sparse: boolean): Kernel {
  return kernel(`hermitian count ${sparse}`, (k) =>
    forActive(k, () => {
      const A = new Envelope(k, false);
      const [K, G, M] = ['stiffness', 'gyroscopic', 'mass'].map((name) => k.input(name));
      const ω = k.input('shift').get(0);
      const realPart = (i: Index): Real => K.get(i).sub(ω.square().mul(M.get(i)));
      const beside = (row: Index, j: Index): Index => A.start(row).add(j.mul(2)).add(1);
      loop(A.size, (row) => {
        A.entries.set(A.start(row), realPart(A.start(row)));
        loop(A.width(row), (j) => {
          const [upper, lower] = [beside(row, j), beside(row, j).add(1)];
          A.entries.write(upper, [realPart(upper).add(realPart(lower)).mul(0.5), ω.mul(G.get(upper))]);
        });
      });
      if (sparse) return k.output('negatives').set(0, new Panels(k, HERMITIAN).inertia());
      const negatives = fold(A.size, [0], (row, [count]) => {
        const reciprocal = A.entries.get(A.start(row)).reciprocal();
        loop(A.width(row), (i) => {
          const [below, own] = [row.add(i).add(1), A.entries.read(beside(row, i), 2)];
          const [x, y] = own.map((part) => part.mul(reciprocal));
          A.entries.increase(A.start(below), dot([x, y], own).neg());
          loop(A.width(row).sub(i).sub(1), (j) => {
            const [re, im] = A.entries.read(beside(row, i.add(j).add(1)), 2);
            A.entries.increase(beside(below, j), x.mul(re).add(y.mul(im)).neg());
            A.entries.increase(beside(below, j).add(1), y.mul(re).sub(x.mul(im)));
          });
        });
        return [count.add(select(reciprocal.less(0), 1, 0))];
      });
      k.output('negatives').write(0, negatives);
    }),
  );
}

/**
 * Adds to `shares` twice the kinetic energy of `mode` along each of the section's axes and in twist. A section's turn in
 * bending counts with the displacement that it goes with.
 */
export function sharesKernel(kinds: readonly MovingKind[]): Kernel {
  return kernel(`shares ${keyOf(kinds)}`, (k) =>
    forActive(k, () =>
      eachPart(k, kinds, (part, kind) => {
        if (!(kind as MovingKind).massive) return;
        const carrier = carrierOf(part, (kind as MovingKind).formulation);
        const moving = directionOf(part.shape.space, carrier.coordinates, nodalValues(part, k.input('mode')));
        carrier.eachMass({ residual: ignore, tangent: ignore }, ({ pose, field, weight }) => {
          const axis = (i: number) => vectorField(field, `local${i}`);
          const [u, turn] = screwAlong(pose, moving).map((v) => toAxes([axis(0), axis(1), axis(2)], pose.R.unapply(v)));
          const rotary = range(3).map((i) => turn[i].square().mul(field(`rotary${i}`)));
          const along = u.map((part) => part.square().mul(field('mass')));
          const shares = [along[0], along[1].add(rotary[2]), along[2].add(rotary[1]), rotary[0]];
          for (const [i, share] of shares.entries()) k.output('shares').increase(i, share.mul(weight));
        });
      }),
    ),
  );
}
