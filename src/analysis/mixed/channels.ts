// Loads come in channels, each multiplied by a factor of its own.
import type { Formula } from '../../study/expression.ts';
import type { LoadOptions, Variant } from '../../study/spec.ts';

export const CHANNEL = { scaled: 0, constant: 1, firstHistory: 2 } as const;

/** The loads that have a history, and so a channel each. */
export function historiesOf({ pointLoads, lineLoads }: Variant): { history: Formula; constant: boolean }[] {
  const loads = [...pointLoads, ...lineLoads].flatMap(({ history, constant }) =>
    history ? [{ history, constant }] : [],
  );
  return loads.filter((load, i) => loads.findIndex(({ history }) => history === load.history) === i);
}

export function channelOf(variant: Variant, load: LoadOptions): number {
  if (!load.history) return load.constant ? CHANNEL.constant : CHANNEL.scaled;
  return CHANNEL.firstHistory + historiesOf(variant).findIndex(({ history }) => history === load.history);
}
