// Which cases a page keeps when it cannot hold them all: a coarser grid, so that lines and maps stay whole.
import { showCount } from '../../results/display.ts';
import type { Axis } from '../../study/study.ts';

/** For each axis the positions kept, in order, or nothing if all are. */
export type Selection = readonly (readonly number[] | undefined)[];

/** `count` positions out of `size`, evenly spread, with both ends. */
export function spread(size: number, count: number): number[] {
  if (count >= size) return Array.from({ length: size }, (_, i) => i);
  return Array.from({ length: count }, (_, i) =>
    count === 1 ? size >> 1 : Math.round((i * (size - 1)) / (count - 1)),
  );
}

/** Words are not interpolated between, so they go last; a sample needs more points than a range does. */
function surplus({ scale }: Axis, count: number): number {
  if (count === 1) return 0;
  return scale === 'words' ? count / 8 : scale === 'sampled' || scale === 'file' ? Math.sqrt(count) : count;
}

/** A part of `within` that has about `most` cases, and on each axis the positions in `needed`. */
export function thin(axes: readonly Axis[], most: number, within: Selection = [], needed: Selection = []): Selection {
  const sizes = axes.map(({ size }, i) => within[i]?.length ?? size);
  const counts = [...sizes];
  while (counts.reduce((product, count) => product * count, 1) > Math.max(1, most)) {
    const surpluses = axes.map((axis, i) => surplus(axis, counts[i]));
    const widest = surpluses.indexOf(Math.max(...surpluses));
    counts[widest] = Math.floor(0.97 * counts[widest]);
  }
  return axes.map(({ scale }, i) => {
    if (counts[i] === sizes[i]) return within[i];
    // The start of a Sobol sequence is itself evenly spread; every nth point of it is not.
    const places = spread(scale === 'sampled' ? counts[i] : sizes[i], counts[i]);
    const kept = places.map((place) => within[i]?.[place] ?? place);
    return [...new Set([...kept, ...(needed[i] ?? [])])].sort((a, b) => a - b);
  });
}

export function membership(axes: readonly Axis[], selection: Selection): (id: number) => boolean {
  const tests = axes.flatMap(({ size, stride }, i) =>
    selection[i] ? { size, stride, kept: new Set(selection[i]) } : [],
  );
  return (id) => {
    for (const { size, stride, kept } of tests) if (!kept.has(Math.floor(id / stride) % size)) return false;
    return true;
  };
}

export function describeSelection(axes: readonly Axis[], selection: Selection): string {
  const parts = axes.flatMap(({ name, size, scale }, i) => {
    const kept = selection[i];
    if (!kept) return [];
    const share = `${showCount(kept.length)} of the ${showCount(size)}`;
    if (scale === 'sampled') return `the first ${share} samples`;
    return scale === 'file'
      ? `${share} rows of the case file, evenly spread`
      : `${share} values of ${name}, evenly spread`;
  });
  return parts.join('; ');
}
