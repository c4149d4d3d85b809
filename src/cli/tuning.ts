// V8's flags hold for the whole process, so only the command changes them, never the library.
import { setFlagsFromString } from 'node:v8';

/**
 * Each worker optimises its own code. At the usual threshold, that costs a run of a few seconds about as much as its
 * solving, on cores that the workers need; at ten times it, the hot loops still get there. V8 refuses the cached
 * bytecode of Node's own modules once a flag has changed, so it waits until the workers have loaded. Later Nodes
 * lack this flag.
 */
export function optimiseLater(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=700000');
}

/** After so many cases the models are known to be small, and their kernels have been traced. */
const MANY_CASES = 2000;
/** In percent. At 0, V8 chooses. */
let growth = 0;

/**
 * A solver makes few objects, so V8 leaves its heap little room to grow. Short-lived columns of numbers count against that room, and
 * set off a full collection several times a second. Work that does make objects, such as a large model or a report, would
 * only fill the room.
 */
export function fitHeapTo(casesSolved: number): void {
  const percent = casesSolved >= MANY_CASES ? 200 : 0;
  if (percent !== growth) setFlagsFromString(`--heap-growing-percent=${percent}`);
  growth = percent;
}
