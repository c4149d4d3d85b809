// Whether small vibrations about a state grow. The modes that are examined depend on the loads, never on the outputs.
import { at, type Grid, maximum, minOver, perLane, ZERO, zip } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { mechanismsOf } from '../../model/mechanism.ts';
import { hubOf } from '../../system/hub.ts';
import { KINDS, type MixedState, type MixedSystem } from '../../system/system.ts';
import { Pencil } from '../dynamics/pencil.ts';
import type { Mode } from '../dynamics/ritz.ts';
import { squaredFrequencyScale } from '../dynamics/scale.ts';
import { ModeSearch, Spectrum } from '../dynamics/spectrum.ts';
import { Twin } from './twin.ts';

/** How many modes are sought, in turn, until they reach past those that the forces can couple. */
const RANKS = [6, 18, 54];
/** A force F couples waves of frequency about F / √(EI m), and Beck's column flutters at half of that. */
const REACH = 2;
/** Over the scale of ω²: higher modes are those of strains that are meant to be rigid. */
const CEILING = 1e9;
/** Over the scale of ω: a mechanism's slower modes are rigid motions. */
const STILL = 1e-5;
/** Frequencies this close are one, as a round rod's are. */
const REPEATED = 1e-6;

/** The margin of a state from which a motion grows without oscillating. */
export const DIVERGES = Number.NEGATIVE_INFINITY;

/** The highest ω that a force of 1 can couple. */
function reachOf({ elements }: MixedSystem): Grid {
  const reaches = elements.map(({ records: { section, mass } }) => {
    const softest = maximum(section.c44 ?? ZERO, section.c55 ?? ZERO);
    const reach = zip(softest, mass.mass ?? ZERO, (c, m) => (m > 0 ? REACH * Math.sqrt(c / m) : 0));
    // By its stiffest or heaviest section, since a tip that tapers to nothing carries no force.
    return minOver(reach);
  });
  return reaches.reduce(maximum);
}

/** The least (ω₁² − ω₂²)² / |ω₁ ω₂|² of neighbouring modes. It passes zero in a straight line where two meet and flutter. */
function marginOf(modes: readonly Mode[]): number {
  const growing = modes.filter(({ grows }) => grows);
  if (growing.some(({ squared }) => squared < 0)) return DIVERGES;
  const flutters = growing.map(({ squared, growth = 0 }) => {
    const [g2, ω2] = [growth ** 2, squared + growth ** 2];
    return (-16 * g2 * ω2) / (g2 + ω2) ** 2;
  });
  const gaps = modes.slice(1).map(({ squared }, i) => (squared - modes[i].squared) ** 2 / (squared * modes[i].squared));
  return flutters.length > 0 ? Math.min(...flutters) : Math.min(1, ...gaps.filter((gap) => gap > REPEATED ** 2));
}

function search(system: MixedSystem, state: MixedState, wanted: readonly boolean[]): Float64Array {
  const { model, backend } = system.job;
  const { lanes } = model.batch;
  const [scale, reach, mechanisms] = [squaredFrequencyScale(system), reachOf(system), mechanismsOf(model)];
  const speed = hubOf(model)?.speed ?? ZERO;
  const largestForce = (lane: number): number =>
    system.kinds.reduce(
      (most, kind, i) => (kind === KINDS.force ? Math.max(most, Math.abs(at(state.unknowns, i, lane))) : most),
      0,
    );
  const spectrumOf = (lane: number, rank: number): Spectrum => {
    const question = {
      rank,
      ofKind: [0, 0, 0, 0],
      shapes: [],
      scale: at(scale, 0, lane),
      speed: at(speed, 0, lane),
      rigidMotions: mechanisms[mechanisms.length > 1 ? lane : 0]?.count ?? 0,
      conservative: false,
      still: STILL * Math.hypot(Math.sqrt(at(scale, 0, lane)), at(speed, 0, lane)),
      ceiling: CEILING * at(scale, 0, lane),
    };
    return new Spectrum(question, model.action === 'space');
  };

  const margins = new Float64Array(lanes).fill(Number.NaN);
  const open = [...wanted];
  for (const rank of RANKS) {
    if (!open.includes(true)) break;
    const spectra = indices(lanes).map((lane) => spectrumOf(lane, rank));
    for (const [lane, spectrum] of spectra.entries()) if (!open[lane]) spectrum.outcome = 'lost';
    backend.scoped(() => {
      const pencil = new Pencil(system, state, false);
      for (let first = 0; first < lanes; first += pencil.width) {
        const some = spectra.slice(first, first + pencil.width);
        pencil.load(first, some.length);
        if (some.some(({ outcome }) => outcome === 'open')) new ModeSearch(pencil, some).run();
      }
    });
    for (const [lane, { outcome, modes }] of spectra.entries()) {
      open[lane] = false;
      if (outcome === 'lost') continue;
      const highest = (at(reach, 0, lane) * largestForce(lane)) ** 2;
      const margin = marginOf(modes.filter(({ squared }, i) => i < RANKS[0] || squared < highest));
      open[lane] = margin > 0 && outcome === 'found' && (modes.at(-1)?.squared ?? highest) < highest;
      if (!open[lane]) margins[lane] = margin;
    }
  }
  return margins;
}

/** Positive where no mode grows, negative where one does, and NaN where that was not wanted or could not be found. */
export function flutterMargins(system: MixedSystem, state: MixedState, wanted: readonly boolean[]): Grid {
  return system.job.backend.scoped(() => {
    const twin = new Twin(system);
    const adopted = twin.adopt(state, wanted);
    return perLane(search(twin.system, adopted.state, adopted.found));
  });
}
