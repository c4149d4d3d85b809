// The YAML library takes 2 kB for each number that it reads. So the inner rows of a long list of points are kept from it.

const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?`;
/** Rows that mix the two kinds of comma are left to the reader, which suspects a decimal comma in them. */
const ROW = String.raw`\[ ?${NUMBER}(?:(?:, ${NUMBER}){1,2}|(?:,${NUMBER}){1,2}) ?\]`;
/** Between two rows: a comma, or a new line with a dash. */
const GAP = /^(?:,\s*|\r?\n *- )$/;
const LEAST_ROWS = 200;

export interface Row {
  readonly offset: number;
  readonly numbers: readonly string[];
}

/** The rows between two that are left, and the offset of the later of those. */
export interface Hidden {
  readonly rows: readonly Row[];
  readonly last: number;
}

/** Runs of rows that have the same gap between each two. */
function runsIn(text: string): RegExpExecArray[][] {
  const runs: RegExpExecArray[][] = [];
  let [end, gapOfRun] = [0, ''];
  for (const row of text.matchAll(new RegExp(ROW, 'g'))) {
    const [gap, run] = [text.slice(end, row.index), runs.at(-1)];
    if (run && (run.length === 1 ? GAP.test(gap) : gap === gapOfRun)) run.push(row);
    else runs.push([row]);
    [end, gapOfRun] = [row.index + row[0].length, gap];
  }
  return runs.filter(({ length }) => length >= LEAST_ROWS);
}

/** The text with blanks for all but the first and last row of each run, and those rows by the offset of the first. */
export function withoutLongLists(text: string): { text: string; hidden: Map<number, Hidden> } {
  const hidden = new Map<number, Hidden>();
  let [kept, done] = ['', 0];
  for (const [first, ...rows] of runsIn(text)) {
    const inner = rows.slice(0, -1);
    const [from, to] = [first, inner[inner.length - 1]].map((row) => row.index + row[0].length);
    kept += text.slice(done, from) + text.slice(from, to).replace(/[^\r\n]+/g, ({ length }) => ' '.repeat(length));
    done = to;
    hidden.set(first.index, {
      rows: inner.map((row) => ({ offset: row.index, numbers: row[0].match(/[^[\], ]+/g) ?? [] })),
      last: rows[rows.length - 1].index,
    });
  }
  return { text: kept + text.slice(done), hidden };
}
