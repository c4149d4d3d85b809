// A section's rigidities as a flat element sees them.
import type { Theory } from '../../kernels/elements/formulation.ts';
import { StudyError, shown } from '../base/fault.ts';
import { add, combine, div, type Grid, type Lazy, mul, type Vector, ZERO, zip } from '../base/grid.ts';
import type { Batch } from './batch.ts';
import type { Stations } from './centreline.ts';
import type { Member } from './member.ts';
import { isRound, type Matrix6, type Rigidity, type Section, sectionAt } from './sections/index.ts';
import { ALIGNED } from './vectors.ts';

type LocalAxis = 2 | 3;
const other = (axis: LocalAxis): LocalAxis => (axis === 3 ? 2 : 3);

export function requiredRigidity(section: Section, { spec }: Member, name: Rigidity): Grid {
  const value = section.rigidity(name);
  if (value) return value;
  const cure = `Add ${name} to the rigidities${name === 'GJ' || name === 'EI2' ? ', or hold the model flat with "plane: xy"' : ''}`;
  throw new StudyError(spec.section.place, `element ${spec.element.type} needs a finite ${name} here`, cure);
}

/** Of a bar. */
export function axialRigidity({ spec, line }: Member, batch: Batch, s: Grid): Grid {
  const value = sectionAt(spec, batch, line.variables(s)).rigidity('EA');
  if (value) return value;
  const cause = `member ${spec.name} carries ${spec.carries} alone, and needs a finite EA to tell when it is slack`;
  throw new StudyError(spec.section.place, cause, 'Give it an EA, however high');
}

const SIX = [0, 1, 2, 3, 4, 5];
const symmetric = (entries: Record<string, Grid>): Matrix6 =>
  SIX.map((i) => SIX.map((j) => entries[`${Math.min(i, j)}${Math.max(i, j)}`] ?? ZERO));

export class FlatSection {
  readonly section: Section;
  readonly #member: Member;
  readonly #batch: Batch;
  readonly #stations: () => Stations;
  /** The local axis that lies along z: the same everywhere, or entry by entry. */
  readonly #upright: LocalAxis | Grid = 3;

  /** `stations` are at the same places as `s`, and are asked for only if they matter. */
  constructor(
    member: Member,
    batch: Batch,
    s: Lazy,
    stations = (): Stations => member.line.at(s),
    section = sectionAt(member.spec, batch, member.line.variables(s)),
  ) {
    const { spec } = member;
    const variables = member.line.variables(s);
    this.section = section;
    for (const entry of section.compliance()?.flatMap((row, i) => row.slice(i + 1)) ?? []) {
      batch.require(
        entry,
        (coupling) => coupling === 0,
        spec.section.place,
        () => [
          `the section of member ${spec.name} couples its resultants, which ${spec.element.type} cannot follow`,
          'Use shooting3d',
        ],
      );
    }
    this.#member = member;
    this.#batch = batch;
    this.#stations = stations;
    if (!spec.up && !spec.twist && !spec.placement) return;

    const { axes } = stations();
    const upright = zip(axes[1][2], axes[2][2], (z2, z3) =>
      Math.abs(z2) <= ALIGNED ? 3 : Math.abs(z3) <= ALIGNED ? 2 : 0,
    );
    if (upright.data.includes(0)) {
      batch.require(
        add(upright, isRound(spec, batch, variables)),
        (sound) => sound > 0,
        spec.place,
        () => [
          `the section of member ${spec.name} is turned so that it bends in and out of the xy plane at once, which ${spec.element.type} cannot follow`,
          'Keep axis 2 or 3 along z, or use a section that is alike both ways',
        ],
      );
    }
    this.#upright = !upright.data.includes(2) ? 3 : upright.data.every((axis) => axis === 2) ? 2 : upright;
  }

  #oriented(ofUpright: (axis: LocalAxis) => Grid): Grid {
    if (typeof this.#upright === 'number') return ofUpright(this.#upright);
    return combine([this.#upright, ofUpright(2), ofUpright(3)], 1, (input, out) => {
      out[0] = input[input[0] === 2 ? 1 : 2];
    })[0];
  }

  #required(name: Rigidity): Grid {
    return requiredRigidity(this.section, this.#member, name);
  }

  #flexibility(name: Rigidity): Grid {
    const value = this.section.rigidity(name);
    return value ? div(1, value) : ZERO;
  }

  #ofShape(property: 'fourthMoment' | 'depth'): Grid {
    return this.#oriented((axis) => {
      const value = this.section[property](axis);
      if (value) return value;
      const { place } = this.#member.spec.section;
      throw new StudyError(
        place,
        'the coupled law needs the shape of the section',
        'Give a shape and a material, or use law: simple',
      );
    });
  }

  bending({ action }: Theory): Grid {
    return this.#oriented((axis) => this.#required(`EI${action === 'in-plane' ? axis : other(axis)}`));
  }

  /** GJ, EI and GA out of the plane, all finite. */
  rigidities(theory: Theory): Vector {
    return [this.#required('GJ'), this.bending(theory), this.#oriented((axis) => this.#required(`GA${axis}`))];
  }

  /** In the axes of the plane: the tangent, its left normal and z. */
  compliance(theory: Theory): Matrix6 {
    const bending = div(1, this.bending(theory));
    const shear = (ofAxis: (upright: LocalAxis) => LocalAxis): Grid =>
      theory.rigidShear ? ZERO : this.#oriented((axis) => this.#flexibility(`GA${ofAxis(axis)}`));
    if (theory.action === 'out-of-plane')
      return symmetric({ 22: shear((axis) => axis), 33: div(1, this.#required('GJ')), 44: bending });
    const axial = this.#flexibility('EA');
    if (theory.law === 'simple') return symmetric({ '00': axial, 11: shear(other), 55: bending });

    const k = this.#stations().curvature[2];
    this.#batch.require(
      mul(k, this.#ofShape('depth')),
      (ratio) => Math.abs(ratio) < 2,
      this.#member.spec.section.place,
      (ratio) => [
        `the section is ${shown(Math.abs(ratio))} times as deep as the radius of curvature, so it reaches past the centre`,
        'Make it thinner',
      ],
    );
    const squared = mul(k, k);
    const stiffening = add(1, mul(squared, this.#ofShape('fourthMoment')));
    return symmetric({
      '00': axial,
      '05': mul(k, axial),
      11: shear(other),
      55: add(div(bending, stiffening), mul(squared, axial)),
    });
  }
}
