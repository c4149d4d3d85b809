// YAML and JSON text to nodes, refusing all that YAML would read differently from what its author meant.
import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type ParsedNode,
  parseDocument,
  visit,
} from 'yaml';
import { type Place, StudyError } from '../base/fault.ts';
import { grouped, MOST_ALIASES, MOST_DEPTH, MOST_VALUES } from '../base/limits.ts';
import { plainText } from '../base/tokens.ts';
import { type Hidden, type Row, withoutLongLists } from './long-lists.ts';
import { childKey, type Entry, type Node, type Scalar, scalarNode } from './node.ts';

const TWO_ITEMS = /^[-+]?[\p{L}\d_.]+(?:e[-+]\d+)?(?: deg)? +[-+][\p{L}\d_.]/u;
const ENDS_IN_NUMBER = /(?:^|[^\p{ID_Continue}.])[\d.]*\d$/u;

/** `key` names the value when the text is not a whole file, and then places have no lines. */
export function readYaml(text: string, file: string, key?: string): Node {
  const whole = plainText(text);
  const short = withoutLongLists(whole);
  try {
    const reader = new YamlReader(short.text, file, key, short.hidden);
    const root = reader.root();
    if (reader.hasFoundAllHidden) return root;
  } catch (error) {
    if (short.hidden.size === 0 || !(error instanceof StudyError)) throw error;
  }
  // What looked like a list was in a comment or a text. A fault, too, is judged by all that was written.
  return new YamlReader(whole, file, key, new Map()).root();
}

const tooDeep = (place: Place): StudyError =>
  new StudyError(
    place,
    `the study is nested more than ${MOST_DEPTH} deep, or repeats itself without end`,
    'Close the brackets, or remove the alias that contains itself',
  );

/** The library takes seconds to give up on a long run of opening brackets. */
function refuseDeepBrackets(text: string, placeAt: (offset: number) => Place): void {
  const run = new RegExp(`(?:[[{]\\s{0,8}){${MOST_DEPTH + 1}}`).exec(text);
  if (run) throw tooDeep(placeAt(run.index));
}

class YamlReader {
  readonly #text: string;
  readonly #file: string;
  readonly #rootKey: string | undefined;
  readonly #lines = new LineCounter();
  readonly #document: Document.Parsed;
  /** Each alias's value. The library would search the whole document again for every one. */
  readonly #targets = new Map<unknown, unknown>();
  /** The rows that follow the item at an offset, and those offsets that have been met. */
  readonly #hidden: ReadonlyMap<number, Hidden>;
  readonly #found = new Set<number>();
  #aliases = 0;
  #values = 0;

  constructor(text: string, file: string, rootKey: string | undefined, hidden: ReadonlyMap<number, Hidden>) {
    this.#hidden = hidden;
    this.#text = text;
    this.#file = file;
    this.#rootKey = rootKey;
    refuseDeepBrackets(text, (offset) => ({
      file,
      key: rootKey,
      ...(!rootKey && { line: text.slice(0, offset).split('\n').length }),
    }));
    this.#document = parseDocument(text, { lineCounter: this.#lines, uniqueKeys: false, prettyErrors: false });
  }

  get hasFoundAllHidden(): boolean {
    return this.#found.size === this.#hidden.size && this.#values <= MOST_VALUES;
  }

  root(): Node {
    const { errors, directives, contents } = this.#document;
    const start = this.#place(0, this.#rootKey);
    if (errors.length > 0) {
      const [{ code, message, pos }] = errors;
      const place = this.#place(Math.min(pos[0], this.#text.trimEnd().length), this.#rootKey);
      if (code === 'MULTIPLE_DOCS') throw new StudyError(place, 'a second document starts here', 'Keep one per file');
      const remark = /^[ \t]*\/[/*]/m.exec(this.#text);
      if (remark) {
        const own = this.#place(remark.index, this.#rootKey);
        throw new StudyError(own, 'neither YAML nor JSON has // comments', 'Start a comment with #');
      }
      const line = this.#text.split('\n')[(place.line ?? 0) - 1] ?? '';
      const joined = /^[ -]*([\p{L}_][\p{L}\d_]*:)[^\s:]/u.exec(line);
      if (joined) throw new StudyError(place, `"${joined[1]}" runs into its value`, 'Put a space after the colon');
      const cure =
        code === 'TAB_AS_INDENT'
          ? 'Indent with spaces'
          : /[{[].*[\p{L}\d_]\{/u.test(line.replace(/"[^"]*"/g, ''))
            ? 'Quote each name that holds braces, as in "d{i}"'
            : 'Check the indentation and brackets here and just above, and quote any expression that holds a comma or quotes';
      throw new StudyError(place, `this is not valid YAML or JSON (${message.replace(/\.$/, '')})`, cure);
    }
    if (directives.yaml.version !== '1.2') {
      throw new StudyError(start, 'studies are read as YAML 1.2 only', 'Remove the %YAML line');
    }
    const anchors = new Map<string, unknown>();
    visit(this.#document, {
      Alias: (_, alias) => void this.#targets.set(alias, anchors.get(alias.source)),
      Value: (_, value) => void (value.anchor && anchors.set(value.anchor, value)),
    });
    return this.#convert(contents, this.#place(contents?.range[0] ?? 0, this.#rootKey), 0);
  }

  #place(offset: number, key: string | undefined): Place {
    if (this.#rootKey !== undefined) return { file: this.#file, key };
    return { file: this.#file, line: Math.max(1, this.#lines.linePos(offset).line), key };
  }

  /** `place` is that of the value's key, which suits a block that only starts on the next line. */
  #convert(node: ParsedNode | null, place: Place, depth: number): Node {
    if (!node) return scalarNode(null, place);
    if (node.tag) {
      const tag = node.tag.replace('tag:yaml.org,2002:', '!!');
      throw new StudyError(place, `YAML reads "${tag}" as a tag and drops it`, 'Remove it; write "not" for a negation');
    }
    if (depth > MOST_DEPTH) throw tooDeep(place);
    if (this.#aliases > MOST_ALIASES || ++this.#values > MOST_VALUES) {
      const limit = `${grouped(MOST_ALIASES)} aliases or ${grouped(MOST_VALUES)} values`;
      throw new StudyError(place, `written out, the study has more than ${limit}`, 'Use fewer aliases of aliases');
    }
    if (isAlias(node)) {
      this.#aliases++;
      const target = this.#targets.get(node);
      if (target) return this.#convert(target as ParsedNode, place, depth + 1);
      throw new StudyError(place, `*${node.source} names no anchor`, `Mark an earlier value with &${node.source}`);
    }
    if (isScalar(node)) {
      const own = node.value === null ? place : this.#place(node.range[0], place.key);
      return scalarNode(node.value as Scalar['value'], own, node.source);
    }
    if (isSeq(node)) {
      if (node.flow) this.#checkCommas(node.items, place);
      for (const item of node.items) this.#checkOneItem(item, place);
      const items: Node[] = [];
      const next = (offset: number): Place => this.#place(offset, childKey(place.key, items.length));
      for (const [i, item] of node.items.entries()) {
        const [offset] = item.range;
        items.push(this.#convert(item, next(offset), depth + 1));
        const run = isSeq(item) && this.#hidden.get(offset);
        if (!run || run.last !== node.items[i + 1]?.range[0]) continue;
        this.#found.add(offset);
        for (const row of run.rows) items.push(this.#convertRow(row, next(row.offset)));
      }
      return { kind: 'list', items, place };
    }
    if (node.flow) {
      this.#checkCommas(
        node.items.flatMap(({ key, value }) => (value ? [key, value] : [key])),
        place,
        true,
      );
    }
    const entries = new Map<string, Entry>();
    for (const { key, value } of node.items) {
      const name = this.#convert(key, place, depth + 1);
      if (name.kind !== 'scalar' || (name.value === null && !(isScalar(key) && key.source))) {
        throw new StudyError(name.place, 'a key here is not a word', 'Write each entry as key: value');
      }
      const own = this.#place(key.range[0], childKey(place.key, name.text));
      if (entries.has(name.text)) throw new StudyError(own, `"${name.text}" is given twice`, 'Keep one of the two');
      entries.set(name.text, { key: scalarNode(name.text, own), value: this.#convert(value, own, depth + 1) });
    }
    return { kind: 'map', entries: [...entries.values()], place };
  }

  #convertRow({ numbers }: Row, place: Place): Node {
    this.#values += 1 + numbers.length;
    const items = numbers.map((text, i) => scalarNode(Number(text), { ...place, key: childKey(place.key, i) }, text));
    return { kind: 'list', items, place };
  }

  /** With a comma missing, `[0, 0 -10]` would still be a sound vector. */
  #checkOneItem(item: ParsedNode, parent: Place): void {
    if (!isScalar(item) || item.type !== 'PLAIN' || !TWO_ITEMS.test(item.source)) return;
    const cause = `"${item.source}" could be one item of the list or two`;
    const cure = 'Part two items with a comma, or put a space after the sign of a sum or difference';
    throw new StudyError(this.#place(item.range[0], parent.key), cause, cure);
  }

  /** Inside [ ] and { }, YAML splits at every comma, also those of a call or a number. */
  #checkCommas(items: readonly ParsedNode[], parent: Place, inMapping = false): void {
    const plain = (item: ParsedNode): string => (isScalar(item) && item.type === 'PLAIN' ? item.source : '');
    const gap = (i: number): string => this.#text.slice(items[i - 1].range[1], items[i].range[0]);
    const spaced = items.some((item, i) => i > 0 && !isMap(item) && /^ *, +$/.test(gap(i)));
    items.forEach((item, i) => {
      const text = plain(item);
      const fail = (cause: string, cure: string): never => {
        throw new StudyError(this.#place(item.range[0], parent.key), cause, cure);
      };
      if (text.split('(').length > text.split(')').length) {
        fail(
          `"${text}" has unbalanced brackets, as YAML splits at every comma inside [ ] or { }`,
          'Quote this expression, as in "max(a, b)"',
        );
      }
      if (i === 0 || !/^\d/.test(text) || gap(i) !== ',' || !ENDS_IN_NUMBER.test(plain(items[i - 1]))) return;
      const isKey = inMapping && /^\s*:/.test(this.#text.slice(item.range[1]));
      if (inMapping ? !isKey : spaced || /^0\d/.test(text)) {
        fail(
          `"${plain(items[i - 1])},${text}" looks like one number with a thousands separator or a decimal comma, but YAML reads two`,
          'Write it as 12500 or 0.1, or put a space after every comma of the list',
        );
      }
    });
  }
}
