// How one study differs from another, in words.
import type { StudyRecord } from './manifest.ts';

const MOST_CHANGES = 4;
const LONGEST_VALUE = 60;

/** Such as `parameters.E was 210 and is now 200`. For two records whose fingerprints differ. */
export function describeChanges(before: StudyRecord, now: StudyRecord): string {
  const files = Object.keys(now.hashes).filter(
    (path) => path !== now.studyFile && path in before.hashes && before.hashes[path] !== now.hashes[path],
  );
  const changes = [...changesAt('', before.study, now.study), ...files.map((path) => `${path} has changed`)];
  const rest = changes.length - MOST_CHANGES;
  if (changes.length === 0) return 'it names other files or plugins';
  return [...changes.slice(0, MOST_CHANGES), ...(rest > 0 ? [`and ${rest} more`] : [])].join('; ');
}

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function* changesAt(path: string, before: unknown, now: unknown): Generator<string> {
  if (JSON.stringify(before) === JSON.stringify(now)) return;
  if (before === undefined) yield `${path} is new`;
  else if (now === undefined) yield `${path} is gone`;
  else if (isMapping(before) && isMapping(now) && (path === '' || Object.keys(now).some((key) => key in before))) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(now)])];
    const inner = keys.flatMap((key) => [...changesAt(path ? `${path}.${key}` : key, before[key], now[key])]);
    yield* inner.length > 0 ? inner : [`the keys of ${path || 'the study'} are in another order`];
  } else if (Array.isArray(before) && Array.isArray(now) && before.length === now.length) {
    for (const [i, item] of before.entries()) yield* changesAt(`${path}[${i}]`, item, now[i]);
  } else yield `${path} was ${show(before)} and is now ${show(now)}`;
}

function show(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}
