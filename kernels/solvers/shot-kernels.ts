// The kernels that every shot formulation inherits. A piece is one shot, from its origin node to its far node.
import { LINE_LOADS, type LineLoad, type ShotFormulation, type Station, type Step } from '../elements/element.ts';
import { type Direction, foldWithRates, linearPart, ratesAlong } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, onlyFor, type Reals, type Signature } from '../language/kernel.ts';
import { fromFrame, type Pair, plus, quarterTurn, times } from '../language/plane.ts';
import { type Pointwise, pointwise } from '../language/pointwise.ts';
import { held, type Real, range, real, sum } from '../language/real.ts';

export interface LoadField {
  readonly load: LineLoad;
  readonly constant: boolean;
}

export interface ShotSetup {
  readonly formulation: ShotFormulation;
  /** `prestress` is for linearised buckling. */
  readonly kinematics: 'linear' | 'exact' | 'prestress';
  /** The loads that are present; the others cost nothing. */
  readonly loads: readonly LoadField[];
  /** Whether some node counts its freedoms in turned axes. */
  readonly turned: boolean;
}

export const setupKey = ({ formulation, kinematics, loads, turned }: ShotSetup): string =>
  [formulation.key, kinematics, turned, ...loads.map(({ load, constant }) => `${load}${constant ? '!' : ''}`)].join(
    ' ',
  );

/** A step's chord, then reach and length at each of its three stations. */
const STEP_FIELDS = 11;
const COMPLIANCE_FIELDS = 9;

/** A piece's unknowns are the origin's motion, the far node's, the origin's forces and, unless mirrored, a frame's turn. */
export const unknownCount = ({ mirrored }: ShotFormulation): number => (mirrored ? 9 : 10);
/** A piece's record in its table: first step, steps, unknowns, and where each entry of its nine equations goes. */
export const pieceRecordSize = (formulation: ShotFormulation): number => 2 + 10 * unknownCount(formulation);
/** A piece's numbers: the axes of its two nodes, its length, and the flexibility that stands in for a rigid strain. */
export const PIECE_FIELDS = 6;

/** Per case: the factors on scaled and constant loads, and their rates along the path. The rest steers the solver. */
export const CONTROL = {
  factor: 0,
  constant: 1,
  factorRate: 2,
  constantRate: 3,
  normal: 4,
  update: 5,
  probe: 6,
  size: 7,
} as const;

type Factors = readonly [scaled: Real, constant: Real];

function stepOf(setup: ShotSetup, record: readonly Real[], factors: Factors, frame: Real): Step {
  const { action, law } = setup.formulation.theory;
  const station = (i: number): Station => {
    const [x, y, length] = record.slice(2 + 3 * i);
    const [c0, c1, c2] = record.slice(STEP_FIELDS + 3 * i);
    const given = record.slice(STEP_FIELDS + COMPLIANCE_FIELDS + setup.loads.length * i);
    const total = (name: LineLoad): Real =>
      sum(setup.loads.map(({ load, constant }, j) => (load === name ? given[j].mul(factors[constant ? 1 : 0]) : 0)));
    const loads = Object.fromEntries(LINE_LOADS.map((name) => [name, total(name)])) as Station['loads'];
    return {
      reach: [x, y],
      length,
      compliance: [c0, action === 'in-plane' && law === 'simple' ? real(0) : c1, c2],
      loads,
    };
  };
  const stations = [station(0), station(1), station(2)] as const;
  return { chord: [record[0], record[1]], stations, frame, prestress: setup.kinematics === 'prestress' };
}

/** One of the formulation's moves, linearised if the analysis is. */
function move(
  setup: ShotSetup,
  which: 'begin' | 'advance',
  state: readonly Real[],
  record: readonly Real[],
  factors: Factors,
  frame: Real,
): Real[] {
  const run = ([λ, μ, θ, ...y]: readonly Real[]): Real[] =>
    setup.formulation[which]?.(y, stepOf(setup, record, [λ, μ], θ)) ?? y;
  const inputs = [...factors, frame, ...state];
  return setup.kinematics === 'linear' ? linearPart(inputs, run) : run(inputs);
}

/**
 * Under pressure the unknown force is F + ½ p J u, the conjugate of u, which keeps the tangent symmetric and so its
 * inertia meaningful. This adds `sign` times that shift.
 */
export function shifted([Fx, Fy, M]: readonly Real[], [ux, uy]: readonly Real[], pressure: Real, sign: number): Real[] {
  return [...plus([Fx, Fy], times(quarterTurn([ux, uy]), pressure.mul(sign / 2))), M];
}

/** Reads one piece's data. */
export class Piece {
  readonly setup: ShotSetup;
  readonly field: (i: number) => Index;
  readonly #k: Signature;
  readonly #at: Index;
  readonly #suffix: string;

  constructor(k: Signature, setup: ShotSetup, at: Index, suffix = '') {
    this.#k = k;
    this.#at = at;
    this.#suffix = suffix;
    this.setup = setup;
    this.field = (i) => k.table(`pieces${suffix}`)(at.mul(pieceRecordSize(setup.formulation)).add(i));
  }

  number(i: number): Real {
    return this.#k.input(`pieceData${this.#suffix}`).get(this.#at.mul(PIECE_FIELDS).add(i));
  }

  axis(end: 0 | 1): Pair {
    return this.setup.turned ? [this.number(2 * end), this.number(2 * end + 1)] : [real(1), real(0)];
  }

  /** A node's motion in global axes. */
  motion(unknowns: readonly Real[], end: 0 | 1): Real[] {
    const [a, b, single] = unknowns.slice(3 * end);
    return [...fromFrame(this.axis(end), [a, b]), single];
  }

  unknowns(vector: Reals): Real[] {
    return range(unknownCount(this.setup.formulation)).map((j) => vector.get(this.field(2 + j)));
  }

  record(step: Index | number): Real[] {
    const at = this.field(0).add(step);
    const parts = { steps: STEP_FIELDS, compliances: COMPLIANCE_FIELDS, lineLoads: 3 * this.setup.loads.length };
    return Object.entries(parts).flatMap(([name, size]) => this.#k.input(name).read(at.mul(size), size));
  }

  /** The state at the origin, and the pressure by which the force unknowns are shifted. */
  start(unknowns: readonly Real[], factors: Factors) {
    const frame = unknowns[9] ?? real(0);
    const first = this.record(0);
    const linear = this.setup.kinematics === 'linear';
    const pressure = linear ? real(0) : stepOf(this.setup, first, factors, frame).stations[1].loads.pressure;
    const motion = this.motion(unknowns, 0);
    const state = move(
      this.setup,
      'begin',
      [...motion, ...shifted(unknowns.slice(6), motion, pressure, -1)],
      first,
      factors,
      frame,
    );
    return { state, pressure, frame };
  }
}

/**
 * A shot gives seven values (the far motion, the far forces, the pressure), each followed by its rates by the unknowns
 * and along the path. An entry of the layout is a constant, or a place in the piece's record of `shots`.
 */
export interface ShotLayout {
  readonly entries: readonly (readonly ({ constant: number } | { place: number })[])[];
  readonly size: number;
}

const layouts = new Map<string, ShotLayout>();

/** Shoots every piece of the cases that are `wanted`. */
export function shotKernel(setup: ShotSetup): { kernel: Kernel; layout: ShotLayout } {
  const key = setupKey(setup);
  const traced = kernel(`shot ${key}`, (k) =>
    onlyFor(real(0).less(k.input('wanted').get(0)), () => {
      const piece = new Piece(k, setup, k.item);
      const unknowns = piece.unknowns(k.input('state')).map(held);
      const [λ, μ, λRate, μRate] = k.input('control').read(0, 4);
      const directions: Direction[] = [
        ...unknowns.map((unknown): Direction => [[unknown, 1]]),
        [
          [λ, λRate],
          [μ, μRate],
        ],
      ];
      const { state, pressure, frame } = piece.start(unknowns, [λ, μ]);
      const far = foldWithRates(piece.field(1), state, directions, (i, y) =>
        move(setup, 'advance', y, piece.record(i), [λ, μ], frame),
      );
      const end = far.state.map(held);
      const values = [...end.slice(0, 3), ...shifted(end.slice(3), end, pressure, 1), pressure];
      const rates = directions.map((direction, d) =>
        ratesAlong(values, [...direction, ...end.map((y, i) => [y, far.rates[d][i]] as const)]),
      );

      const stored: Real[] = [];
      const entries = values.map((value, i) =>
        [value, ...rates.map((column) => column[i])].map((entry) =>
          entry.constant === undefined ? { place: stored.push(entry) - 1 } : { constant: entry.constant },
        ),
      );
      layouts.set(key, { entries, size: stored.length });
      k.output('shots').write(k.item.mul(stored.length), stored);
    }),
  );
  return { kernel: traced, layout: layouts.get(key) as ShotLayout };
}

/** The numbers that `trailKernel` keeps per step: the state, padded to seven, and the frame. */
export const TRAIL_FIELDS = 8;

/** With prestress a trail is of a buckling mode, and holds those numbers twice: for the loaded rod, then the mode. */
export const trailSize = ({ kinematics }: ShotSetup): number => (kinematics === 'prestress' ? 2 : 1) * TRAIL_FIELDS;

const padTrail = (state: readonly Real[], frame: Real): Real[] => [...state.slice(0, 6), state[6] ?? real(0), frame];

function advanceTrail(setup: ShotSetup, trail: readonly Real[], record: readonly Real[], factors: Factors): Real[] {
  const base = trail.slice(0, TRAIL_FIELDS).map(held);
  const state = base.slice(0, setup.formulation.begin ? 7 : 6);
  const next = padTrail(move(setup, 'advance', state, record, factors, base[7]), base[7]);
  if (trail.length === TRAIL_FIELDS) return next;
  return [
    ...next,
    ...ratesAlong(
      next,
      base.map((value, i) => [value, trail[TRAIL_FIELDS + i]]),
    ),
  ];
}

/** Records the state before each step of every piece. */
export function trailKernel(setup: ShotSetup): Kernel {
  return kernel(`trail ${setupKey(setup)}`, (k) => {
    const piece = new Piece(k, setup, k.item);
    const unknowns = piece.unknowns(k.input('state')).map(held);
    const [λ, μ] = k.input('control').read(0, 2);
    const { state, frame } = piece.start(unknowns, [λ, μ]);
    const first = padTrail(state, frame);
    if (setup.kinematics === 'prestress') {
      const mode = piece.unknowns(k.input('mode'));
      first.push(
        ...ratesAlong(
          first,
          unknowns.map((unknown, j) => [unknown, mode[j]]),
        ),
      );
    }
    fold(piece.field(1), first, (i, trail) => {
      k.output('trail').write(piece.field(0).add(i).mul(trail.length), trail);
      return advanceTrail(setup, trail, piece.record(i), [λ, μ]);
    });
  });
}

/** Motion and forces part of the way through a step. Takes its trail, the two factors and the shortened step's record. */
export function partStepKernel(setup: ShotSetup): Pointwise {
  const recordSize = STEP_FIELDS + COMPLIANCE_FIELDS + 3 * setup.loads.length;
  return pointwise(`part step ${setupKey(setup)}`, trailSize(setup) + 2 + recordSize, (take) => {
    const trail = take(trailSize(setup));
    const [λ, μ] = take(2);
    return advanceTrail(setup, trail, take(recordSize), [λ, μ]).slice(-TRAIL_FIELDS, 6 - TRAIL_FIELDS);
  });
}
