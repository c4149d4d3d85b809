// Writes one run's tables and manifest. A chunk is in every file or in none.
import {
  closeSync,
  existsSync,
  ftruncateSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { MachineError, StudyError } from '../study/fault.ts';
import type { Study } from '../study/study.ts';
import { crc32 } from './checksum.ts';
import { claimFolder, discardStaged, publishStaged, RESERVE } from './folder.ts';
import { type EncodedRows, type FileFormat, type Frame, frameOf } from './formats.ts';
import { type FileEntry, type Manifest, PRODUCT, type RunRecord, recordOf, writeManifest } from './manifest.ts';
import { SOURCE, sourceText } from './source.ts';
import { schemasOf, type TableSchema } from './table.ts';

export interface Destination {
  readonly folder: string;
  readonly formats: readonly FileFormat[];
  readonly force: boolean;
}

/** Where a closed run lies. */
export interface Saved {
  readonly folder: string;
  readonly files: readonly FileEntry[];
}

interface TableFile {
  readonly name: string;
  readonly table: number;
  readonly format: FileFormat;
  readonly frame: Frame;
  descriptor?: number;
  rows: number;
  bytes: number;
  crc32?: number;
}

const RESERVE_BYTES = 1 << 19;

export class ResultsWriter {
  readonly #folder: string;
  readonly #staging: string;
  readonly #study: ReturnType<typeof recordOf>;
  readonly #tables: readonly TableSchema[];
  readonly #files: readonly TableFile[];

  constructor(study: Study, { folder, formats, force }: Destination, start: RunRecord) {
    this.#folder = folder;
    this.#study = recordOf(study);
    this.#tables = schemasOf(study);
    this.#files = this.#tables.flatMap(({ name, fields }, table) =>
      formats.map((format) => {
        return { name: `${name}.${format}`, table, format, frame: frameOf(format, fields), rows: 0, bytes: 0 };
      }),
    );
    const claim = { fingerprint: this.#study.fingerprint, names: this.#files.map(({ name }) => name), force };
    this.#staging = this.#onDisk(() => claimFolder(folder, claim));
    try {
      this.#onDisk(() => this.#open(start));
      writeFileSync(join(this.#staging, SOURCE), sourceText(study));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Takes a block of rows for each table. If it throws, `close` still leaves the earlier ones readable. */
  append(tables: readonly EncodedRows[]): void {
    const blocks = this.#files.flatMap((file) => {
      const { count, bytes } = tables[file.table];
      const block = bytes[file.format];
      return block ? [{ file, count, block }] : [];
    });
    this.#onDisk(() => {
      for (const { file, block } of blocks) writeAtEnd(file, block);
    });
    for (const { file, count, block } of blocks) {
      file.frame.record(block, file.bytes);
      file.bytes += block.length;
      file.rows += count;
    }
  }

  close(run: RunRecord): Saved {
    return this.#onDisk(() => {
      try {
        rmSync(join(this.#staging, RESERVE), { force: true });
        // Cutting off a chunk that was written only in part also frees space for the footers.
        for (const { descriptor, bytes } of this.#files) ftruncateSync(descriptor as number, bytes);
        for (const file of this.#files) file.bytes += writeAtEnd(file, file.frame.footer());
      } finally {
        this.#release();
      }
      const manifest = this.#manifest(run);
      writeManifest(this.#staging, manifest);
      return { folder: publishStaged(this.#folder, manifest), files: manifest.files };
    });
  }

  /** Leaves the folder as it was before the run. */
  discard(): void {
    this.#release();
    this.#onDisk(() => discardStaged(this.#staging));
  }

  #open(start: RunRecord): void {
    writeManifest(this.#staging, { ...this.#manifest(start), writer: { host: hostname(), pid: process.pid } });
    writeFileSync(join(this.#staging, RESERVE), new Uint8Array(RESERVE_BYTES));
    for (const file of this.#files) {
      file.descriptor = openSync(join(this.#staging, file.name), 'wx');
      file.bytes = writeAtEnd(file, file.frame.header);
    }
  }

  #release(): void {
    for (const file of this.#files) {
      if (file.descriptor !== undefined) closeSync(file.descriptor);
      file.descriptor = undefined;
    }
  }

  #manifest(run: RunRecord): Manifest {
    const files = this.#files.map(({ name, table, format, rows, bytes }) => {
      return {
        name,
        table: this.#tables[table].name,
        format,
        rows,
        bytes,
        crc32: existsSync(join(this.#staging, name)) ? crc32(readFileSync(join(this.#staging, name))) : 0,
      };
    });
    return { ...PRODUCT, ...run, files, tables: this.#tables, ...this.#study };
  }

  #onDisk<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw explain(error as NodeJS.ErrnoException, this.#folder);
    }
  }
}

function writeAtEnd({ descriptor, bytes: end }: TableFile, bytes: Uint8Array): number {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(descriptor as number, bytes, done, bytes.length - done, end + done);
  }
  return bytes.length;
}

function explain(error: NodeJS.ErrnoException, folder: string): Error {
  const elsewhere = 'another folder with --out';
  switch (error.code) {
    case undefined:
      return error;
    case 'EEXIST':
    case 'ENOTDIR':
      return new StudyError({ file: folder }, 'a file stands where a folder is needed', `Choose ${elsewhere}`);
    case 'ENAMETOOLONG':
      return new StudyError({ file: folder }, 'a file name is too long', `Shorten it, or choose ${elsewhere}`);
    case 'ENOSPC':
    case 'EDQUOT':
      return new MachineError(`${folder}: the disk is full. Free some space, or choose ${elsewhere}.`);
    default:
      return new MachineError(`${folder}: the results cannot be written (${error.message}). Choose ${elsewhere}.`);
  }
}
