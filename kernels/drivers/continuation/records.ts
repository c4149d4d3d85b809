// What the host and the kernel tell each other about a path.
import { recordLayout } from '../../language/record.ts';

/** What a case is doing. In `solve` the host has set the task, and the kernel only iterates. */
export const PHASE = { solve: 0, start: 1, step: 2, locate: 3 } as const;

/** Why the kernel has stopped for a case. "The present point" is the state of Newton's method. */
export const EVENT = {
  none: 0,
  /** The path is plain up to the point `last`. */
  paused: 1,
  /** A step from `last` has reached the present point, and the host is to look at it. */
  stepped: 2,
  /** No step from `last` is worth trying. */
  lost: 3,
  /** The present point needs shorter pieces. */
  unsound: 4,
  /** There is a limit point at `t` on the arc from `previous` to `last`. */
  limit: 5,
  /** The search for a limit point met the present point past another critical point, so its two sides must be looked at apart. */
  split: 6,
  /** The ends of that search lie on different branches. */
  jumped: 7,
} as const;

/**
 * The points that a case keeps, each with its state and tangent. Guesses lie on the cubic through the first two. The other
 * two bracket a limit point that is being looked for; in a rough step they stay at its ends.
 */
export const POINTS = recordLayout('previous', 'last', 'before', 'past');

/** The numbers of a point. `Point` in the path analysis describes them. */
export const POINT = recordLayout(
  'factor',
  // The tangent's entry for the load factor.
  'slope',
  'sense',
  'instability',
  'negatives',
  'mantissa',
  'exponent',
  'easy',
  'correction',
);

/** What does not change while the kernel follows a path. */
export const SETTING = recordLayout(
  'symmetric',
  // On a branch that is one of a family, the count of unstable modes; else −1.
  'neutral',
  // The size of force that matters, and how far the model is from straight.
  'forceScale',
  'bend',
  // Multiplies the automatic step.
  'stepFactor',
  // A load factor to land on exactly, if the path rises to it.
  'target',
  // How many steps the kernel may pass by itself. Without any, it hands over each step.
  'budget',
  // Whether the path has begun at rest, so that the kernel can deal with trouble by beginning again.
  'fromRest',
  'watchesStiffening',
  // Whether steps heed the determinant's size too. Else a pair of critical points within one step can be missed.
  'watchesDeterminant',
  // The last correction of a point: as a share of its step, and of the load's rate, so that it cannot change a pivot's sign.
  'stepTolerance',
  'blur',
  // The error that a state on the target may have, as a share of its size.
  'finalAccuracy',
  // The last correction of a state that starts from a coarser mesh's, as a share of its size.
  'restartTolerance',
  // Forces of this size may leave a section no stiffness in torsion.
  'twistingForce',
  // How closely a limit point is placed, as a share of its step, and the tolerance of the samples as a share of that.
  'limitShare',
  'sampleShare',
  'onGpu',
);

export const PATH = recordLayout(
  'phase',
  'event',
  // Set by the host in place of a first solve: `previous` and `last` are given, and the kernel is to go on from them.
  'resumes',
  // Set once rough steps have met trouble. The steps from then on are exact.
  'careful',
  // Set once the last point has come from such a step.
  'exact',
  // The scales of the metric.
  'motion',
  'force',
  'parameter',
  // Step control. `length` is that of the next try.
  'length',
  'travelled',
  'steps',
  'rejections',
  'allRejections',
  // The share of the last try at which a thrust peaks, or 1.
  'toPeak',
  'sharpestRadius',
  'sharpestFactor',
  // The arc from `previous` to `last`; of length 0 if there is none. The paces turn each tangent into the rate by t.
  'arcLength',
  'previousPace',
  'lastPace',
  // The guess: `previous`, plus these times the chord and the two tangents.
  'ofChord',
  'ofPrevious',
  'ofLast',
  // Its corrections keep at right angles to the line from `previous` (0) or `last` (1), unless it is `aimed` at the target.
  'away',
  'aimed',
  // The search for a limit point. `way` is −1 if `last` comes before `previous` on the path.
  't',
  'way',
  'samples',
  'wholeLength',
  'sampleTolerance',
  // In a GPU thread, of the arc before the kept one: its length along the path, or 0 unless it joined two samples, and the load's slope.
  'earlierLength',
  'earlierSlope',
  // Whether the turn lies far beyond the kept arc, and whether the ends of that arc lie on different branches.
  'astray',
  'apart',
);

/** Where a path has ended. */
export const END = recordLayout(
  // Whether a finer mesh may start here.
  'reusable',
  // Whether the kernel has come here by itself, or has stopped for want of shorter pieces.
  'plain',
  'unsound',
  // The scales of the metric.
  'motion',
  'force',
  'parameter',
  // The least radius on the way, the same but at most 1, and the load factor there.
  'radius',
  'turn',
  'radiusAt',
  // After a restart, how far the state has moved across the path, as a share of its size.
  'drift',
  // As in `POINT`. The mantissa is zero where f32 could have got a pivot's sign wrong.
  'negatives',
  'mantissa',
  'exponent',
  // The error that a GPU thread has left: in the metric under the full load, or as a share of a limit load. Else zero.
  // Until the path ends, it holds the rounding of the thread's stations.
  'error',
  // At a limit point: the load factor's second derivative by length, and how far to either side it is looked for again.
  'curvature',
  'reach',
);

/** The same for all cases: how many translations, rotations and forces are solved for, and three flags. */
export const MODEL = recordLayout(
  'translations',
  'rotations',
  'forces',
  'forceUnknowns',
  // A member is rigid in length, so its normal force may be left open.
  'rigid',
  // A prescribed value is a formula in the load factor.
  'driven',
  'severalMembers',
);
