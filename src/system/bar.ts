// A pin-ended bar: one part of the mixed system, with its normal force as the only unknown.
import { barKind } from '../../kernels/assembly/bar.ts';
import { add, combine, div, type Grid, mul, ONE, perPoint, pick, stack, sub, type Vector, ZERO } from '../base/grid.ts';
import { between } from '../base/sampling.ts';
import { quadratureAlong } from '../model/along.ts';
import { loadAlong } from '../model/bars.ts';
import { hairOf } from '../model/curves/seams.ts';
import { inSpace, type Values, valuesOf } from '../model/freedoms.ts';
import { flatStations, type Member } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import type { Chain, MemberNumbering } from '../model/numbering.ts';
import { axialRigidity } from '../model/rigidities.ts';
import {
  addVectors,
  crossVectors,
  divideVector,
  dotVectors,
  NOTHING,
  norm,
  plus,
  scaleVector,
  subtractVectors,
  times,
  vectorOf,
} from '../model/vectors.ts';
import { channelsOf } from './channels.ts';
import { inertiaOf, needsMass } from './masses.ts';
import type { Parts } from './parts.ts';
import { inS, type Places, Segments } from './segments.ts';
import { nodeMotion } from './solution.ts';
import type { MemberSolution } from './solved.ts';
import { springFields } from './springs.ts';
import type { MixedMember, MixedState, MixedSystem } from './system.ts';
import type { Units } from './units.ts';

const ENDS = perPoint([0, 1]);

export class BarMember implements MixedMember {
  readonly cost = 200;
  readonly roughness = ZERO;
  readonly index: number;
  readonly chord: Vector;
  readonly length: Grid;
  /** Stretch per force, while it is taut. */
  readonly flexibility: Grid;
  /** Its free stretch, by channel. */
  readonly stretches = new Map<number, Grid>();
  readonly #model: Model;
  readonly #member: Member;

  constructor(model: Model, index: number) {
    const member = model.members[index];
    const { batch, action } = model;
    const { position } = action === 'space' ? member.line.at(ENDS) : flatStations(member, batch, ENDS);
    const { s, integral } = quadratureAlong(member, batch, []);
    this.#model = model;
    this.#member = member;
    this.index = index;
    this.chord = vectorOf((i) => sub(pick(position[i], [1]), pick(position[i], [0])));
    this.length = norm(this.chord);
    this.flexibility = integral(div(1, axialRigidity(member, batch, s)));
    for (const load of member.loads.filter(({ strain }) => strain)) {
      const { strain, total } = loadAlong(member, load, model);
      for (const [channel, share] of channelsOf(model, load))
        this.stretches.set(channel, plus(this.stretches.get(channel) ?? ZERO, times(total(strain), share)));
    }
    // Its mass is on its joints, but must have been given.
    if (needsMass(model)) inertiaOf(model, member, s);
  }

  chain(): Chain {
    return { counts: [1], inner: 0, trailing: 1 };
  }

  parts({ nodes, trailing }: MemberNumbering, units: Units): Parts {
    const stiffness = div(mul(this.#member.taut ?? ONE, units.length), mul(this.flexibility, units.force));
    const lengths: [string, Grid][] = [
      ['length', this.length],
      ...this.chord
        .slice(0, this.#model.action === 'space' ? 3 : 2)
        .map((part, i): [string, Grid] => [`chord${i}`, part]),
      ...[...this.stretches].map(([channel, stretch]): [string, Grid] => [`stretch ${channel}`, stretch]),
    ];
    const bar = {
      ...springFields(0, stiffness),
      ...Object.fromEntries(lengths.map(([name, value]) => [name, div(value, units.length)])),
    };
    return {
      key: 'bar',
      kind: barKind,
      list: [{ nodes, forces: trailing[0] }],
      records: { part: bar, section: {}, mass: {} },
      hasAllFields: true,
    };
  }

  solution(system: MixedSystem, state: MixedState): BarFields {
    return new BarFields(system, state, this);
  }
}

/** A bar stays straight, and turns by the least rotation that takes its chord along. */
export class BarFields implements MemberSolution {
  readonly segments = new Segments(inS(stack([ZERO, ONE]), hairOf()));
  readonly stops = [0, 1];
  readonly bar: BarMember;
  readonly #system: MixedSystem;
  readonly #state: MixedState;

  constructor(system: MixedSystem, state: MixedState, bar: BarMember) {
    this.#system = system;
    this.#state = state;
    this.bar = bar;
  }

  #ends(state: MixedState): Vector[] {
    const { numbering, job } = this.#system;
    const { nodes } = numbering.members[this.bar.index];
    return nodes.map((node) => inSpace(job.model.action, nodeMotion(this.#system, state, node))[0]);
  }

  #shift(state: MixedState): Vector {
    const [start, end] = this.#ends(state);
    return subtractVectors(end, start);
  }

  #normal(vector: Grid): Grid {
    const { list, records } = this.#system.elements[this.bar.index];
    return mul(mul(pick(vector, list[0].forces), records.part.scale0), this.#system.units.force);
  }

  /** In the state itself, not in a mode. */
  get #chord(): Vector {
    if (this.#state.kinematics === 'linear') return this.bar.chord;
    return addVectors(this.bar.chord, this.#shift({ ...this.#state, mode: undefined }));
  }

  get force(): Grid {
    return this.#normal(this.#state.unknowns);
  }

  /** How much farther apart its ends are than its free length. */
  get stretch(): Grid {
    const { chord, length, stretches } = this.bar;
    const moved = this.#chord;
    const change = div(dotVectors(addVectors(chord, moved), this.#shift(this.#state)), add(length, norm(moved)));
    return [...stretches].reduce((rest, [channel, free]) => sub(rest, mul(free, this.#state.factors[channel])), change);
  }

  landmarks(kind: 'nodes' | 'gauss'): Places {
    return kind === 'nodes' ? { segment: perPoint([0, 0]), t: ENDS } : { segment: ZERO, t: perPoint([0.5]) };
  }

  #rotation(): Vector {
    const { kinematics, mode } = this.#state;
    const [chord, shift] = [this.#chord, this.#shift(this.#state)];
    if (mode || kinematics !== 'exact') return divideVector(crossVectors(chord, shift), dotVectors(chord, chord));
    const across = crossVectors(this.bar.chord, shift);
    const [ratio] = combine([norm(across), dotVectors(this.bar.chord, chord)], 1, ([sine, cosine], out) => {
      out[0] = sine > 0 ? Math.atan2(sine, cosine) / sine : 0;
    });
    return scaleVector(across, ratio);
  }

  stopMotion(stop: number): Values {
    return this.motion({ segment: ZERO, t: stop === 0 ? ZERO : ONE });
  }

  motion({ t }: Places): Values {
    const [start, end] = this.#ends(this.#state);
    const shift = vectorOf((i) => between(start[i], end[i], t));
    return valuesOf(this.#system.job.model.action, shift, this.#rotation());
  }

  forces(): Values {
    const { mode } = this.#state;
    const direction = divideVector(this.#chord, norm(this.#chord));
    const along = scaleVector(direction, mode ? this.#normal(mode) : this.force);
    const swung = mode ? scaleVector(crossVectors(this.#rotation(), direction), this.force) : NOTHING;
    return valuesOf(this.#system.job.model.action, addVectors(along, swung), NOTHING);
  }

  energy(): Grid {
    return mul(mul(mul(this.force, this.force), this.bar.flexibility), 0.5);
  }
}
