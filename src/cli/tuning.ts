// V8's flags hold for the whole process, so only the command changes them, never the library.
import { setFlagsFromString } from 'node:v8';

/** V8 refuses the cached bytecode of Node's own modules once a flag has changed, so this waits until the workers have loaded. */
export function tuneV8(): void {
  // Each worker optimises its own code. At the usual threshold, that costs a run of a few seconds about as much as its solving,
  // on cores that the workers need; at ten times it, the hot loops still get there. Later Nodes lack this flag.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=700000');
  // A solver makes few objects, so V8 would leave its heap little room. Its short-lived columns of numbers count against that
  // room, and would set off a full collection several times a second.
  setFlagsFromString('--heap-growing-percent=200');
}
