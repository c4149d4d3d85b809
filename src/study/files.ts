import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { type Csv, parseCsv } from './csv.ts';
import { type Place, StudyError } from './fault.ts';
import type { StudySource } from './study.ts';

const READ_FAULTS = new Map([
  ['ENOENT', 'does not exist'],
  ['ENOTDIR', 'does not exist'],
  ['EISDIR', 'is a folder'],
  ['EACCES', 'may not be read'],
]);

/** A file's text, from UTF-8 or UTF-16, with or without a byte order mark. */
export function readText(path: string, place: Place, cure: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code = 'unknown cause' } = error as NodeJS.ErrnoException;
    throw new StudyError(place, `the file ${path} ${READ_FAULTS.get(code) ?? `cannot be read (${code})`}`, cure);
  }
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || second === 0;
  const big = (first === 0xfe && second === 0xff) || first === 0;
  if (big && bytes.length % 2 === 0) bytes.swap16();
  const text = bytes.toString(little || big ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '');
  if (text.includes('\0')) throw new StudyError(place, `the file ${path} is not text`, 'Save it as UTF-8 text');
  return text;
}

/** The data files of one study, each read and parsed once. */
export class StudyFiles {
  readonly texts: Map<string, string>;
  readonly #source: StudySource;
  readonly #fromDisk: boolean;
  readonly #parsed = new Map<string, Csv>();

  constructor(source: StudySource, fromDisk: boolean) {
    this.texts = new Map(Object.entries(source.files));
    this.#source = source;
    this.#fromDisk = fromDisk;
  }

  csv(path: string, place: Place): Csv {
    const { text, shown } = this.text(path, place);
    const csv = this.#parsed.get(path) ?? parseCsv(text, shown);
    this.#parsed.set(path, csv);
    return csv;
  }

  /** `shown` is the path as messages give it. */
  text(path: string, place: Place): { text: string; shown: string } {
    return { text: this.#text(path, place), shown: isAbsolute(path) ? path : join(dirname(this.#source.file), path) };
  }

  #text(path: string, place: Place): string {
    const known = this.texts.get(path);
    if (known !== undefined) return known;
    if (!this.#fromDisk) throw new StudyError(place, `${path} did not come with the study`, 'Read the study again');
    const cure = "Correct the path; a relative one starts at the study's folder";
    const text = readText(resolve(this.#source.folder, path), place, cure);
    this.texts.set(path, text);
    return text;
  }
}
