// The cases of a chunk often share their curves: across elements, meshes and sections. Each curve is measured once.
import { at, type Grid } from '../../base/grid.ts';
import { namesIn } from '../../study/evaluate.ts';
import { formulasIn } from '../../study/names.ts';
import type { CurveSpec } from '../../study/spec.ts';
import { type Batch, FaultyCases } from '../batch.ts';
import type { Measured } from './arc-length.ts';

/** A curve, by the `values` of the parameters that its formulas name, in the `lane` that first had them. */
interface Entry {
  readonly values: readonly Grid[];
  readonly lane: number;
  curve?: Measured;
}

/** By a hash of those values. */
type Shelf = Map<number, Entry>;

const shelves = new WeakMap<Batch, Map<string, Shelf>>();
const identities = new WeakMap<CurveSpec, { text: string; names: string[] }>();

/** Each variant of a study has its own copy of the curve, so it is known by its formulas. */
function identityOf(spec: CurveSpec): { text: string; names: string[] } {
  const known = identities.get(spec);
  if (known) return known;
  const expressions = formulasIn(spec).map(({ expression }) => expression);
  const identity = {
    text: JSON.stringify([spec.kind === 'parametric' ? [spec.variable] : spec.kind, expressions]),
    names: [...expressions.reduce((all, expression) => namesIn(expression, all), new Set<string>())],
  };
  identities.set(spec, identity);
  return identity;
}

const BITS = new Float64Array(1);
const WORDS = new Int32Array(BITS.buffer);

function hashOf(values: readonly Grid[], lane: number): number {
  let hash = 0;
  for (let i = 0; i < values.length; i++) {
    BITS[0] = at(values[i], 0, lane);
    hash = Math.imul(Math.imul(hash ^ WORDS[0], 0x9e3779b1) ^ WORDS[1], 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash >>> 2;
}

function isOf(entry: Entry, values: readonly Grid[], lane: number): boolean {
  for (let i = 0; i < values.length; i++)
    if (!Object.is(at(values[i], 0, lane), at(entry.values[i], 0, entry.lane))) return false;
  // One that is neither measured nor of this batch was left by a batch that failed.
  return entry.curve !== undefined || entry.values === values;
}

/** Each lane's curve. `measure` gives those of the listed lanes, which have not been met before. */
export function recalled(
  spec: CurveSpec,
  batch: Batch,
  lanes: number,
  measure: (lanes: readonly number[]) => readonly Measured[],
): Measured[] {
  const { text, names } = identityOf(spec);
  const known = shelves.get(batch.chunk) ?? new Map<string, Shelf>();
  const shelf: Shelf = known.get(text) ?? new Map();
  shelves.set(batch.chunk, known.set(text, shelf));

  const values = names.flatMap((name) => batch.parameter(name) ?? []);
  const entries: Entry[] = [];
  const missing: number[] = [];
  for (let lane = 0; lane < lanes; lane++) {
    const hash = hashOf(values, lane);
    let entry = shelf.get(hash);
    if (!entry || !isOf(entry, values, lane)) {
      entry = { values, lane, curve: undefined };
      shelf.set(hash, entry);
      missing.push(lane);
    }
    entries.push(entry);
  }
  try {
    const found = missing.length > 0 ? measure(missing) : [];
    for (const lane of missing) entries[lane].curve = found[lane];
  } catch (error) {
    if (!(error instanceof FaultyCases) || lanes === 1) throw error;
    // All the cases of a faulty curve fail at once.
    const messages = new Map(error.messages);
    for (const [lane, entry] of entries.entries()) {
      const message = !entry.curve && error.messages.get(entry.lane);
      if (message) messages.set(lane, message);
    }
    throw new FaultyCases(messages, error.error);
  }
  return entries.map(({ curve }) => curve as Measured);
}
