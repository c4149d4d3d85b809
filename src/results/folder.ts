// The rules of a results folder. A run is written to a subfolder and moved up when it ends, so that what was there
// before outlives a run that fails. Creating the subfolder also claims the folder against other runs.
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { StudyError } from '../study/fault.ts';
import { MANIFEST, type Manifest, readManifest } from './manifest.ts';
import { SOURCE } from './source.ts';

const STAGING = 'incomplete';
/** Space set aside in the staging folder, so that files can still be closed on a full disk. */
export const RESERVE = '.reserve';
/** File browsers leave these wherever they look. */
const LITTER = ['.DS_Store', 'Thumbs.db'];

export interface Claim {
  readonly fingerprint: string;
  /** The tables' files that the run will write. */
  readonly names: readonly string[];
  readonly force: boolean;
}

/** Gives the empty folder to write to, or throws if the run may not have `folder`. */
export function claimFolder(folder: string, { fingerprint, names, force }: Claim): string {
  const refuse = (cause: string, cure: string) => new StudyError({ file: folder }, cause, cure);
  const staging = join(folder, STAGING);
  const busy = () => refuse('another run is writing to this folder', `Wait for it; if none is, remove ${staging}`);
  fs.mkdirSync(folder, { recursive: true });

  const earlier = readManifest(folder);
  const staged = readManifest(staging);
  if (staged && isRunning(staged)) throw busy();

  const foreign = unlisted(folder, earlier).filter((name) => name !== STAGING);
  const inTheWay = [
    ...foreign.filter((name) => [MANIFEST, ...names].some((ours) => ours.toLowerCase() === name.toLowerCase())),
    ...unlisted(staging, staged).map((name) => join(STAGING, name)),
  ];
  if (inTheWay.length > 0) {
    const cause = `${inTheWay[0]} is in the way, and no manifest that this version can read lists it`;
    throw refuse(cause, 'Move it yourself, or choose another folder with --out');
  }

  if (!force) {
    const cure = 'Choose another folder with --out, or replace that run with --force';
    if (staged || earlier?.complete === false) throw refuse('the folder holds an unfinished run', cure);
    if (earlier && earlier.fingerprint !== fingerprint) {
      throw refuse('the folder holds the results of a different study, or of other values', cure);
    }
    if (foreign.length > 0) {
      const cause = `the folder holds ${foreign[0]}, which is not from a run`;
      throw refuse(cause, 'Choose another folder with --out, or write beside it with --force');
    }
  }

  if (staged) discardStaged(staging);
  try {
    fs.mkdirSync(staging);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw busy();
  }
  return staging;
}

/** Moves a closed run into place and gives the folder where it now is. An unfinished run never replaces a finished one. */
export function publishStaged(folder: string, manifest: Manifest): string {
  const staging = join(folder, STAGING);
  if (!manifest.complete && readManifest(folder)?.complete) return staging;
  // The old manifest goes first and the new one comes last, so none ever describes files of another run.
  removeRun(folder);
  for (const name of [...manifest.files.map((file) => file.name), SOURCE, MANIFEST]) {
    fs.renameSync(join(staging, name), join(folder, name));
  }
  discardStaged(staging);
  return folder;
}

export function discardStaged(staging: string): void {
  removeRun(staging);
  for (const name of [RESERVE, ...LITTER]) fs.rmSync(join(staging, name), { force: true });
  if (entriesOf(staging).length === 0) fs.rmdirSync(staging);
}

/** Only entries of the folder itself are removed, whatever paths an edited manifest may list. */
function removeRun(folder: string): void {
  const manifest = readManifest(folder);
  if (!manifest) return;
  const present = entriesOf(folder);
  for (const name of listed(manifest)) if (present.includes(name)) fs.rmSync(join(folder, name));
}

function listed(manifest: Manifest | undefined): string[] {
  return manifest ? [MANIFEST, SOURCE, ...manifest.files.map(({ name }) => name), ...(manifest.attachments ?? [])] : [];
}

function unlisted(folder: string, manifest: Manifest | undefined): string[] {
  const known = [...listed(manifest), RESERVE, ...LITTER];
  return entriesOf(folder).filter((name) => !known.includes(name));
}

function entriesOf(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
}

function isRunning({ writer }: Manifest): boolean {
  if (writer?.host !== hostname()) return false;
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(writer.pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
