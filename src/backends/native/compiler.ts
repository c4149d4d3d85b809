// The system's C compiler.
import { spawn } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Unavailable } from '../unavailable.ts';
import type { Extension } from './link.ts';

const FLAGS = [
  // Higher levels take twice as long on these long straight bodies, and gain nothing.
  '-O1',
  // Every rounding stays where the source has it, whatever `CC` asks for.
  ...['-fno-fast-math', '-ffp-contract=off', '-fno-math-errno'],
  ...(process.arch === 'x64' ? ['-march=native'] : []),
  ...['-fPIC', '-pipe', '-w', '-x', 'c'],
];
/** These cut GCC's time to a fraction, and cost the code about a tenth of its speed. */
const GCC_FLAGS = [
  // Else the time for allocating registers grows with the square of a kernel's length.
  '-fira-region=one',
  '-fira-algorithm=priority',
  '--param=ira-max-conflict-table-size=0',
  '--param=lra-max-considered-reload-pseudos=10',
  '-fno-ivopts',
  '-fno-tree-pta',
  '-fno-tree-dse',
  '-fno-dse',
  '-fno-tree-bit-ccp',
];
/** Node-API's functions are found in Node itself, when the library is loaded. */
const LINKING = ['-shared', ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [])];

const INSTALL = 'Install GCC or Clang, or name one in the variable CC';

/** Gives what the program prints. */
function execute(
  [program, ...words]: readonly string[],
  input: string,
  signal: AbortSignal,
  folder?: string,
): Promise<string> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    // In a process group of its own, since a compiler starts further programs and all must stop together.
    const child = spawn(program, words, { detached: true, env: { ...process.env, TMPDIR: folder ?? tmpdir() } });
    const stop = (): void => {
      try {
        if (child.pid) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has just ended.
      }
    };
    const [printed, complaints]: string[][] = [[], []];
    signal.addEventListener('abort', stop);
    child.stdout.on('data', (text) => printed.push(text));
    child.stderr.on('data', (text) => complaints.push(text));
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      const cause =
        code === 'ENOENT' ? `there is no C compiler named ${program}` : `${program} does not start (${code})`;
      reject(new Unavailable(cause, INSTALL));
    });
    child.on('close', (status, killedBy) => {
      signal.removeEventListener('abort', stop);
      const lines = complaints.join('').trim().split('\n');
      const said = lines.find((line) => line.includes('error')) || lines[0] || `status ${status ?? killedBy}`;
      if (status === 0) resolve(printed.join(''));
      else reject(new Unavailable(`${program} failed (${said})`, INSTALL));
    });
    child.stdin.on('error', () => {}).end(input);
  });
}

export class Compiler {
  /** Such as "four cases per vector, with AVX2 and cc 12.2.0". */
  readonly description: string;
  /** All that shapes its output: the command, and its own macros, which give its version and this processor's features. */
  readonly identity: string;
  /** What this processor has for the x64 target, if anything. */
  readonly extension: Extension | undefined;
  readonly #command: readonly string[];
  readonly #signal: AbortSignal;

  /** `signal` stops whatever it is compiling. */
  static async find(signal: AbortSignal): Promise<Compiler> {
    if (process.platform === 'win32') throw new Unavailable('it is not built on Windows', 'Run arcsweep in WSL');
    const named = process.env.CC?.trim();
    // Without Apple's tools, `cc` is a stub that opens a window to offer them.
    if (!named && process.platform === 'darwin') await execute(['xcode-select', '-p'], '', signal);
    const command = [...(named || 'cc').split(/\s+/), ...FLAGS];
    return new Compiler(command, await execute([...command, '-dM', '-E', '-'], '', signal), signal);
  }

  constructor(command: readonly string[], macros: string, signal: AbortSignal) {
    const version = /^#define __VERSION__ "(.*)"/m.exec(macros)?.[1] ?? 'of unknown version';
    const defines = (name: string): boolean => macros.includes(`#define __${name}__ `);
    const has = (...names: string[]): boolean => ['x86_64', 'AVX2', 'FMA', ...names].every(defines);
    this.extension = has('AVX512F', 'AVX512DQ', 'AVX512VL') ? 'AVX-512' : has() ? 'AVX2' : undefined;
    const name = `${command[0]} ${version}`;
    this.description = this.extension
      ? `${this.extension === 'AVX2' ? 'four' : 'eight'} cases per vector, with ${this.extension} and ${name}`
      : `by ${name}, without AVX2, so auto does not take it`;
    this.#command = defines('clang') ? command : [...command, ...GCC_FLAGS];
    this.identity = [process.platform, ...this.#command, ...macros.split('\n').sort()].join('\n');
    this.#signal = signal;
  }

  /** Gives the bytes of a shared library. */
  async compile(source: string): Promise<Uint8Array> {
    const folder = await mkdtemp(join(tmpdir(), 'arcsweep-'));
    try {
      const library = join(folder, 'kernel.node');
      await execute([...this.#command, ...LINKING, '-o', library, '-', '-lm'], source, this.#signal, folder);
      return await readFile(library);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
