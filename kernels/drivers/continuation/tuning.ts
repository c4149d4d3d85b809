// The thresholds of path following. Lengths are in the path's metric, where 1 is a change that could alter the stability.

export const STEP = {
  first: 0.45,
  longest: 0.7,
  /** What a step aims at: the predictor's miss as a share of the step, and the angle between chord and tangent. */
  miss: 0.1,
  angle: 0.3,
  /** The miss at which a step is given up. */
  reach: 0.35,
  /** How far a step may reach, in distances to where the determinant is heading for zero. */
  overshoot: 2,
  /** The share of itself that the determinant was about to lose in a step, if that passes a bifurcation. */
  announcing: 0.25,
  /** The share of a rough step that is made again exactly, where the next ones have got stuck. */
  again: 0.7,
  mostRejections: 400,
} as const;

/**
 * For a point that is read, or that lies near trouble: its last correction as a share of its step, and of the load's rate. The
 * pivots are from before that correction, which must be too small to change their signs.
 */
export const EXACT_STEP = { tolerance: 1e-5, blur: 0.003 } as const;

/** A solve is given up if a correction is more than this share of the one before: it might not find the nearest solution. */
export const CONTRACTION = 0.35;
/** For a state that is reported, as shares of its size: the last correction, or else the error that should be left. */
export const FINAL = { tolerance: 1e-11, accuracy: 1e-10 } as const;

/** The error that a GPU thread may leave in a sample beside a limit point. */
export const RESIDENT_SAMPLE = 1e-9;
/**
 * Such samples lie `aside` it, give or take `stagger`, in a `unit` that is a share of the step. Within these gaps, the parabola
 * through three of them gives the limit load to within `error`, as far as `reach` from the last.
 */
export const PARABOLA = {
  unit: 3e-3,
  aside: 0.8,
  stagger: 0.3,
  leastGap: 0.2,
  mostGap: 4,
  reach: 2,
  error: 3e-8,
} as const;

/** The ends of an arc plainly lie on one branch if its `angle` and its `sway` are within these. */
export const SMOOTH = { angle: 0.55, sway: 0.35 } as const;

/**
 * A bifurcation is approached from both sides to this share of the path so far, or of a length of 1. Any closer, and
 * rounding or the mesh's own lack of symmetry would pass for an imperfection.
 */
export const CLEARANCE = 1e-3;
export const MOST_SAMPLES = 60;
/** A limit point is looked for one arc's length beyond the arc between two samples, or a few if they are a small share of the step. */
export const BEYOND = { mostArcs: 4, ofStep: 0.1 } as const;

/**
 * A mesh's error acts as an imperfection, and rounds a bifurcation off to a turn whose radius goes with its cube root. So a
 * finer mesh may start from a coarser one's end only if it moves the state by well under the cube of that radius. Below
 * `sharp`, two meshes have agreed on the turn before there is any restart. A limit point is looked for again on an arc of at
 * most `longest`.
 */
export const RESTART = { driftShare: 0.1, mostDrift: 0.03, sharp: 0.1, longest: 0.3 } as const;

/**
 * Pivots in f32 have sure signs if the determinant keeps this share of its size over the last step, and then from mesh to
 * mesh. It falls about evenly toward a critical point, so the state is then a ten-thousandth of the path away from any.
 */
export const SURE_DETERMINANT = { ofStep: 0.02, ofCoarser: 0.5 } as const;

/**
 * Stability may be lost and regained within a step if the load's rate, or the determinant, dips to this share. A determinant that
 * falls on after a fall by more than `ofOneMode` is the product of many modes that soften a little, and no parabola.
 * Steps must stay short all the same, since such a fall can hide one mode's pair of roots.
 */
export const DIP = { load: 0.4, determinant: 0.6, ofOneMode: 300 } as const;

/**
 * A member that buckles and straightens again does so around the peak of its thrust, and other modes can hide that from the
 * determinant. So a step ends at any such peak that is `notable`, as a share of the forces that matter, and `above` both ends of
 * the step by this share. It is looked for in so many `intervals` of the step. In one rod alone, that is heeded only if the
 * determinant rises by `masking` times, or falls as many modes soften.
 */
export const PEAK = { masking: 1.5, notable: 0.05, above: 0.005, intervals: 8 } as const;

/** Bounds on a piece's gain: within which its pivots and digits can be trusted, and within which a further step fits. */
export const GAIN = { sound: { least: 0.06, most: 40 }, easy: { least: 0.3, most: 10 } } as const;

export const METRIC = {
  /** A rotation goes with a displacement of about the model's length over this. */
  lever: 3,
  /** The load factor shows in the forces, so it needs a weight only where it moves nothing. */
  parameterWeight: 0.05,
  leastRotation: 1e-5,
  /** The tangent lets a rigid member stretch a little. Motions below this times the force must not count. */
  standInMotion: 1e-7,
} as const;
