// V8's optimiser is set for the whole process, so only the command changes it, never the library.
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
