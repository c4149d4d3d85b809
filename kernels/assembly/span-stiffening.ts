// What its resultants add to the stiffness of an undeformed span, as in linearised buckling. On the span's static shapes
// that is the geometric stiffness G. The clamped span yields to the load that G makes of each shape, and to that of the
// yielding in turn, which sums a series in the resultants to the exact rod's stiffness.
import { linearStrains } from '../elements/shooting3d.ts';
import { loadsOn } from '../elements/station.ts';
import { above, and, atMost, choose, type Flag, isSet } from '../language/flags.ts';
import { fold, type Index, index, loop, onlyFor, type Position, type Reals } from '../language/kernel.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import { SmallRotation } from '../math/rotation.ts';
import {
  contraction,
  identity,
  inverseRoot,
  type SmallMatrix,
  symmetricFrom,
  traceOf,
  transposed,
  upperOf,
} from '../math/small-matrix.ts';
import type { Space } from '../math/space.ts';
import { cross, minus, ORIGIN, plus, type Triad, times, toAxes, UNIT_AXES, type Vec, vec } from '../math/vector.ts';
import type { Part } from './parts.ts';

const TINY = 1e-300;
/** Each pass adds two terms. A span that needs more than these is too long to be sound. */
const MOST_PASSES = 16;

/** A span under the resultants at its start. All is in the axes of the section there. */
export interface LoadedSpan {
  readonly part: Part;
  readonly points: number;
  readonly axes: Triad;
  readonly forces: readonly Real[];
  readonly flexibility: SmallMatrix;
  /** What may be left of the series, as a share of the span's stiffness. */
  readonly allowed: Real;
}

/** The matrices are by the start's rotations, then by the deformation times `root`, in which the stiffness is the identity. */
export interface Stiffening {
  readonly root: SmallMatrix;
  /** The term that is linear in the resultants, and the sum of all later ones. */
  readonly first: SmallMatrix;
  readonly later: SmallMatrix;
  /** What the trapeze term adds to the flexibility, and the largest share of torsional stiffness that it adds or takes. */
  readonly softening: SmallMatrix;
  readonly twisting: Real;
  /** The resultants over those that buckle the clamped span, or would if reversed. It errs high, by half for a column. */
  readonly straining: Real;
  readonly isTaut: Flag;
  /** The size of the terms after the second that are in `later`, and of those that are left out. */
  readonly beyondSecond: Real;
  readonly omitted: Real;
}

const rotationsOf = ({ action }: Space): number[] => (action === 'space' ? [0, 1, 2] : [2]);
export const shapeCount = (space: Space): number => rotationsOf(space).length + space.freedoms;

/** Hands out room in the block `scratch`. What is constant while tracing takes none, and is read back as that constant. */
class Scratch {
  readonly #block: Reals;
  #used = 0;

  constructor(part: Part) {
    this.#block = part.output('scratch');
  }

  /** For `count` lists of the same length. It is laid out when the first is written. */
  lists(count: number) {
    let layout: { start: number; size: number; places: (number | Real)[] } | undefined;
    const at = (i: Position): Index =>
      index(i)
        .mul(layout?.size ?? 0)
        .add(layout?.start ?? 0);
    return {
      write: (i: Position, values: readonly Real[]): void => {
        if (!layout) {
          let size = 0;
          const places = values.map((value) => (value.constant === undefined ? size++ : value));
          layout = { start: this.#used, size, places };
          this.#used += count * size;
        }
        for (const [j, place] of layout.places.entries())
          if (typeof place === 'number') this.#block.set(at(i).add(place), values[j]);
      },
      read: (i: Position): Real[] =>
        (layout?.places ?? []).map((place) => (typeof place === 'number' ? this.#block.get(at(i).add(place)) : place)),
    };
  }

  /** The same for lists in which any number may vary. */
  array(count: number, size: number) {
    const start = this.#used;
    this.#used += count * size;
    const at = (i: Position): Index => index(i).mul(size).add(start);
    return {
      write: (i: Position, values: readonly Real[]): void => this.#block.write(at(i), values),
      read: (i: Position): Real[] => this.#block.read(at(i), size),
    };
  }
}

/** No less than `Scratch` hands out. */
export const stiffeningScratch = (points: number): number => 256 * (points + 2);

const apply = (A: SmallMatrix, x: readonly Real[]): Real[] => A.map((row) => dot(row, x));
const added = (a: readonly Real[], b: readonly Real[]): Real[] => a.map((value, i) => value.add(b[i]));
const lessened = (a: readonly Real[], b: readonly Real[]): Real[] => a.map((value, i) => value.sub(b[i]));
const zeros = (count: number): Real[] => range(count).map(() => real(0));

/** The stiffness against a rotation of a force on an arm that turns, if the force does not. */
function leverage(arm: Vec, force: Vec): Real[][] {
  const along = dot(arm, force);
  return range(3).map((i) =>
    range(3).map((j) =>
      i === j ? along.sub(arm[i].mul(force[i])) : arm[i].mul(force[j]).add(arm[j].mul(force[i])).mul(-0.5),
    ),
  );
}

/** The length that a Gauss point stands for. Its compliance and its `leverage` are times that length. */
interface Section {
  readonly arm: Vec;
  readonly force: Vec;
  readonly moment: Vec;
  readonly compliance: SmallMatrix;
  readonly leverage: SmallMatrix;
}

/** The sections at the Gauss points. The block `shares` has a row for each, of weights for the integral up to there. */
class Sections {
  readonly space: Space;
  readonly points: number;
  readonly softening: SmallMatrix;
  readonly twisting: Real;
  /** The integral of the size of the forces, against which the stiffness to a rigid rotation is measured. */
  readonly pull: Real;
  readonly #shares: Reals;
  readonly #kept: ReturnType<Scratch['lists']>;

  constructor({ part, points, axes, forces }: LoadedSpan, scratch: Scratch) {
    const { space } = part.shape;
    const n = space.freedoms;
    [this.space, this.points, this.#shares] = [space, points, part.input('shares')];
    const own = (vector: Vec): Vec => toAxes(axes, vector);
    const armAt = (point: Index): Vec => own(minus(part.station(point.add(1)).position, part.station(0).position));
    const loads = scratch.lists(points);
    loop(points, (point) => {
      const station = part.station(point.add(1));
      const { force, torque } = loadsOn(station, new SmallRotation(ORIGIN), ORIGIN);
      loads.write(point, space.values(own(force), plus(own(torque), cross(armAt(point), own(force)))));
    });

    this.#kept = scratch.lists(points);
    const vanishes: boolean[] = [];
    const sums = fold(points, zeros(2 + (n * (n + 1)) / 2), (point, [twisting, pull, ...softening]) => {
      const station = part.station(point.add(1));
      const { length, trapeze } = station;
      const [arm, [a, b, c]] = [armAt(point), station.axes.map(own)];
      const [force, moment] = this.transferred(arm, lessened(forces, this.upTo(point, loads.read)));
      const strains = linearStrains({ ...station, axes: [a, b, c] });
      const strainsOf = (stress: readonly Real[]): Real[] => space.values(...strains(...space.vectors(stress), false));
      // The trapeze term is a spring beside the section's own in twist.
      const tension = dot(trapeze, [...toAxes([a, b, c], force), ...toAxes([a, b, c], moment)]);
      const share = tension.mul(station.compliance[3][3]);
      const [twisted, relief] = [strainsOf(space.values(ORIGIN, a)), tension.div(share.add(1))];
      const compliance = identity(n).map((unit, i) =>
        strainsOf(unit).map((entry, j) => entry.sub(twisted[i].mul(twisted[j]).mul(relief)).mul(length)),
      );
      const levers = station.loads.levers.map((lever, k) => leverage(own(lever), own(UNIT_AXES[k])));
      const turning = leverage(a, force).map((row, i) =>
        row.map((entry, j) => sum([entry, ...levers.map((each) => each[i][j])]).mul(length)),
      );
      const rotations = rotationsOf(space);
      const kept = rotations.map((i) => rotations.map((j) => turning[i][j]));
      this.#kept.write(point, [
        ...space.values(arm, ORIGIN),
        ...space.values(force, moment),
        ...upperOf(compliance),
        ...upperOf(kept),
      ]);

      const motion = this.gathered(arm, twisted);
      const softer = upperOf(motion.map((x) => motion.map((y) => x.mul(y).mul(relief.mul(length)))));
      for (const [i, entry] of softer.entries()) vanishes[i] = entry.constant === 0;
      const size = sum([force, ...station.loads.levers].map((vector) => dot(vector, vector).sqrt()));
      return [twisting.max(share.abs()), pull.add(size.mul(length)), ...lessened(softening, softer)];
    });
    [this.twisting, this.pull] = sums;
    this.softening = symmetricFrom(
      sums.slice(2).map((entry, i) => (vanishes[i] ? real(0) : entry)),
      n,
    );
  }

  at(point: Index): Section {
    const { space } = this;
    const n = space.freedoms;
    const kept = this.#kept.read(point);
    const [[arm], [force, moment]] = [space.vectors(kept.splice(0, n)), space.vectors(kept.splice(0, n))];
    const compliance = symmetricFrom(kept.splice(0, (n * (n + 1)) / 2), n);
    return { arm, force, moment, compliance, leverage: symmetricFrom(kept, rotationsOf(space).length) };
  }

  /** The integral from the start to a point, of values that come with their weights. */
  upTo(point: Index, weighted: (other: number) => readonly Real[]): Real[] {
    const shares = this.#shares.read(point.mul(this.points), this.points);
    return transposed(range(this.points).map(weighted)).map((values) => dot(values, shares));
  }

  /** Resultants about the start, as those about the end of an arm. */
  transferred(arm: Vec, resultants: readonly Real[]): [force: Vec, moment: Vec] {
    const [force, moment] = this.space.vectors(resultants);
    return [force, minus(moment, cross(arm, force))];
  }

  /** The strains at the end of an arm, as the rigid motion about the start that they give the rest of the span. */
  gathered(arm: Vec, strains: readonly Real[]): Real[] {
    const [stretch, bend] = this.space.vectors(strains);
    return this.space.values(minus(stretch, cross(bend, arm)), bend);
  }
}

/** By shape and Gauss point: the strains of the latest term, times the length, and the stresses that G makes of them. */
class Series {
  readonly #sections: Sections;
  readonly #root: SmallMatrix;
  readonly #count: number;
  readonly #strains: ReturnType<Scratch['array']>;
  readonly #stresses: ReturnType<Scratch['array']>;
  /** The strains whose work against `#stresses` is the two terms of a pass. */
  readonly #working: ReturnType<Scratch['array']>;
  readonly #torques: ReturnType<Scratch['array']>;
  /** By shape: its start's rotation and resultants; then its row of the last pass's G, and the energy of its yielding. */
  readonly #starts: ReturnType<Scratch['array']>;
  readonly rows: ReturnType<Scratch['array']>;

  constructor(sections: Sections, root: SmallMatrix, scratch: Scratch) {
    const { space, points } = sections;
    const [n, count, turns] = [space.freedoms, shapeCount(space), rotationsOf(space).length];
    [this.#sections, this.#root, this.#count] = [sections, root, count];
    [this.#strains, this.#stresses, this.#working] = range(3).map(() => scratch.array(count * points, n));
    this.#torques = scratch.array(points, turns);
    [this.#starts, this.rows] = [scratch.array(count, count), scratch.array(count, count + 1)];
    for (const [i, unit] of identity(turns).entries()) this.#starts.write(i, [...unit, ...zeros(n)]);
    for (const [i, row] of root.entries()) this.#starts.write(turns + i, [...zeros(turns), ...row]);
    loop(turns * points, (i) => this.#strains.write(i, zeros(n)));
    loop(n, (i) => {
      const shape = i.add(turns);
      const resultants = this.#starts.read(shape).slice(turns);
      loop(points, (point) => {
        const { arm, compliance } = sections.at(point);
        const stress = space.values(...sections.transferred(arm, resultants));
        this.#strains.write(shape.mul(points).add(point), apply(compliance, stress));
      });
    });
  }

  /** `later` is 0 in the first pass, whose shapes are the static ones, and 1 in the others, whose shapes are clamped. */
  #follow(shape: Index, later: Real): void {
    const sections = this.#sections;
    const { space, points } = sections;
    const rotations = rotationsOf(space);
    const [n, turns] = [space.freedoms, rotations.length];
    const at = (point: Position): Index => shape.mul(points).add(point);
    const inSpace = (values: readonly Real[]): Vec => vec((i) => values[rotations.indexOf(i)] ?? 0);
    const start = this.#starts.read(shape).map((value) => value.mul(real(1).sub(later)));

    const torque = fold(points, zeros(turns), (point, before) => {
      const { force, moment, leverage } = sections.at(point);
      const turn = added(
        sections.upTo(point, (other) => this.#strains.read(at(other)).slice(n - turns)),
        start,
      );
      const [θ, [stretch, bend]] = [inSpace(turn), space.vectors(this.#strains.read(at(point)))];
      const half = times(moment, 0.5);
      const own = plus(cross(force, stretch), cross(half, bend), inSpace(apply(leverage, turn)));
      const torques = rotations.map((i) => own[i]);
      this.#torques.write(point, torques);
      this.#stresses.write(at(point), space.values(cross(θ, force), cross(θ, half)));
      return added(before, torques);
    });
    const drift = fold(points, zeros(n), (point, before) => {
      const { arm, compliance } = sections.at(point);
      const beyond = lessened(torque, sections.upTo(point, this.#torques.read));
      const stress = added(this.#stresses.read(at(point)), space.values(ORIGIN, inSpace(beyond)));
      this.#stresses.write(at(point), stress);
      return added(before, sections.gathered(arm, apply(compliance, stress)));
    });
    const work = apply(this.#root, drift);
    const clamping = apply(transposed(this.#root), work);
    const [energy] = fold(points, [0], (point, [before]) => {
      const { arm, compliance } = sections.at(point);
      const stress = lessened(space.values(...sections.transferred(arm, clamping)), this.#stresses.read(at(point)));
      const strains = apply(compliance, stress);
      const working = this.#strains.read(at(point)).map((last, i) => last.mul(later).add(strains[i]));
      this.#working.write(at(point), working);
      this.#strains.write(at(point), strains);
      return [before.add(dot(strains, stress))];
    });
    this.rows.write(shape, [...torque, ...work, energy]);
  }

  /** Gives the upper triangle of what the pass adds to `Stiffening.later`. */
  pass(later: Real): Real[] {
    const [count, { points }] = [this.#count, this.#sections];
    loop(count, (shape) => this.#follow(shape, later));
    return range(count).flatMap((i) =>
      fold(points, zeros(count - i), (point, before) => {
        const working = this.#working.read(point.add(i * points));
        const stresses = (j: number): Real[] => this.#stresses.read(point.add((i + j) * points));
        return before.map((total, j) =>
          stresses(j).reduce((rest, stress, c) => rest.add(stress.mul(working[c])), total),
        );
      }),
    );
  }
}

/** The passes that a case takes depend on that case alone. `active` is 0 for the cases whose result is not needed. */
export function stiffeningOf(span: LoadedSpan, active: Flag): Stiffening {
  const scratch = new Scratch(span.part);
  const sections = new Sections(span, scratch);
  const { space, softening, twisting, pull } = sections;
  const [count, turns] = [shapeCount(space), rotationsOf(space).length];
  const flexibility = span.flexibility.map((row, i) => added(row, softening[i]));
  const root = inverseRoot(
    flexibility,
    range(space.freedoms).map(() => real(TINY)),
  );
  const series = new Series(sections, root, scratch);
  const size = (count * (count + 1)) / 2;
  const [first, later] = range(2).map(() => scratch.array(1, size));
  // Whether a pass is due and whether one has been made, then as in `Stiffening`.
  const progress = scratch.array(1, 5);
  for (const terms of [first, later]) terms.write(0, zeros(size));
  progress.write(0, [active, ...zeros(4)]);

  loop(MOST_PASSES, () =>
    onlyFor(isSet(progress.read(0)[0]), () => {
      const terms = series.pass(progress.read(0)[1]);
      const [due, begun, known, beyondSecond, omitted] = progress.read(0);
      const rows = range(count).map(series.rows.read);
      const [rigid, own] = [rows.slice(0, turns), rows.slice(turns)].map((some) => sum(some.map((row) => row[count])));
      // The energies bound the term's largest eigenvalue, and in the first pass its own entries do so more closely.
      const deforming = symmetricFrom(terms, count)
        .slice(turns)
        .map((row) => row.slice(turns));
      const largest = choose(begun, own, contraction(deforming, deforming).sqrt());
      const straining = choose(begun, known, largest.sqrt());
      const left = largest.add(rigid.div(pull.add(TINY))).mul(straining);
      const linear = upperOf(rows.map((row) => row.slice(0, count)));
      first.write(
        0,
        first.read(0).map((entry, i) => choose(begun, entry, linear[i])),
      );
      later.write(
        0,
        later.read(0).map((entry, i) => choose(due, entry.add(terms[i]), entry)),
      );
      const goesOn = and(due, above(left, span.allowed), atMost(straining, 0.5));
      const beyond = choose(and(due, begun), beyondSecond.max(omitted), beyondSecond);
      progress.write(0, [goesOn, real(1), straining, beyond, choose(due, left, omitted)]);
    }),
  );
  const [, , straining, beyondSecond, omitted] = progress.read(0);
  const [linear, rest] = [first, later].map((terms) => symmetricFrom(terms.read(0), count));
  const isTaut = above(traceOf(linear.slice(turns).map((row) => row.slice(turns))), straining);
  return { root, first: linear, later: rest, softening, twisting, straining, isTaut, beyondSecond, omitted };
}
