// V8's settings. They hold for the whole process, so only the command changes them, never the library.
import { setFlagsFromString } from 'node:v8';

/** Node 20's own. Later Nodes lack this flag. */
const USUAL_BUDGET = 67_584;

/**
 * Each worker optimises its own code. At the usual threshold, that costs a run of a few seconds about as much as its
 * solving, on cores that the workers need; at ten times it, the hot loops still get there. V8 refuses all cached
 * bytecode, Node's and ours, while a flag is changed, so it is changed only while workers solve.
 */
export function optimiseLater(solving: boolean): void {
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString(`--interrupt-budget=${solving ? 700_000 : USUAL_BUDGET}`);
}
