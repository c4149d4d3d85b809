// Motions and forces anywhere on linear spans: by equilibrium from each one's start, and by the series of its strains.
import {
  PRESTRESS_TERMS,
  spanFieldKernel,
  spanMotionKernel,
  spanPrestressKernel,
  stationForcesKernel,
  stationMotionKernel,
} from '../../../kernels/assembly/span-fields.ts';
import type { Kernel } from '../../../kernels/language/graph.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Arguments, Block } from '../../backends/backend.ts';
import { pack, unpackAll, widest } from '../../backends/packing.ts';
import type { Grid } from '../../base/grid.ts';
import type { Values } from '../../model/freedoms.ts';
import { type Member, stationsAtStop } from '../../model/member.ts';
import type { Places } from '../segments.ts';
import type { MixedSystem } from '../system.ts';
import type { Integrals } from './integrals.ts';

/** The resultants or the motion at the start of each span, one after another. */
type Starts = (field: 'forces' | 'motion') => Grid;

/** The segment of a place counts among the given spans, and its `s` along the member. */
export class SpanReader {
  readonly #system: MixedSystem;
  readonly #member: Member;
  readonly #spans: Integrals;
  readonly #lanes: number;
  readonly #starts: Starts;

  constructor(system: MixedSystem, member: Member, spans: Integrals, lanes: number, starts: Starts) {
    this.#system = system;
    this.#member = member;
    this.#spans = spans;
    this.#lanes = lanes;
    this.#starts = starts;
  }

  #packed(field: 'forces' | 'motion'): Block {
    const starts = this.#starts(field);
    return pack(this.#system.job.backend, [starts], starts.points);
  }

  /** Runs a kernel whose items are the spans, and gives its output of that `name`, which has `size` numbers for each. */
  #overSpans(kernel: Kernel, name: string, size: number, given: Readonly<Record<string, Block>>): Block {
    const { backend } = this.#system.job;
    const [{ count }, args] = [this.#spans, this.#spans.arguments()];
    const output = backend.allocate(size * count, this.#lanes);
    backend.run(kernel, output.lanes, count, { ...args, ...given, [name]: output });
    return output;
  }

  /** `units` are by freedom. */
  #atStations(kernel: Kernel, units: readonly Grid[], given: Readonly<Record<string, Block>>): Block {
    const { action, points } = this.#spans.setup;
    const own = pack(this.#system.job.backend, [units[0], units[3]], 1);
    return this.#overSpans(kernel, 'values', SLOTS[action].length * (points + 2), { ...given, units: own });
  }

  #anywhere(
    field: 'forces' | 'motion',
    places: Places,
    s: Grid,
    given: Arguments,
    twisted: readonly Grid[] = [],
  ): Values {
    const { job, units } = this.#system;
    const [member, { setup }, args] = [this.#member, this.#spans, this.#spans.arguments()];
    const fields = [places.segment, places.t, ...member.line.at(s).position, ...twisted];
    const count = Math.max(places.segment.points, places.t.points);
    const own = field === 'forces' ? units.forces : units.motions;
    const blocks = {
      places: pack(job.backend, fields, count),
      units: pack(job.backend, [own[0], own[3], units.length, ...stationsAtStop(member, 0).position], 1),
      values: job.backend.allocate(count * SLOTS[setup.action].length, Math.max(this.#lanes, widest(fields))),
    };
    job.backend.run(spanFieldKernel(setup, field), blocks.values.lanes, count, { ...args, ...given, ...blocks });
    return unpackAll(blocks.values, count);
  }

  forces(places: Places, s: Grid): Values {
    return this.#system.job.backend.scoped(() =>
      this.#anywhere('forces', places, s, { starts: this.#packed('forces') }),
    );
  }

  stationForces(): Block {
    const kernel = stationForcesKernel(this.#spans.setup);
    return this.#atStations(kernel, this.#system.units.forces, { resultants: this.#packed('forces') });
  }

  #motionArguments(): Record<string, Block> {
    const { setup } = this.#spans;
    const size = SLOTS[setup.action].length * setup.points;
    return {
      starts: this.#packed('motion'),
      motionSeries: this.#overSpans(spanMotionKernel(setup), 'motionSeries', size, {
        resultants: this.#packed('forces'),
      }),
    };
  }

  motion(places: Places, s: Grid, twisted?: readonly Grid[]): Values {
    return this.#system.job.backend.scoped(() => this.#anywhere('motion', places, s, this.#motionArguments(), twisted));
  }

  stationMotion(): Values {
    const [{ job, units }, { setup, count }] = [this.#system, this.#spans];
    return job.backend.scoped(() => {
      const block = this.#atStations(stationMotionKernel(setup), units.motions, this.#motionArguments());
      return unpackAll(block, count * (setup.points + 2));
    });
  }

  /** The `PRESTRESS_TERMS`, by span. */
  prestress(): Grid[] {
    const { setup, count } = this.#spans;
    const resultants = this.#packed('forces');
    return unpackAll(
      this.#overSpans(spanPrestressKernel(setup), 'terms', PRESTRESS_TERMS.length, { resultants }),
      count,
    );
  }
}
