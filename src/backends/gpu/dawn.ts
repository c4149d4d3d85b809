// Loading the optional `webgpu` package, finding its adapters, and waiting for them.
import { existsSync } from 'node:fs';
import { Unavailable } from '../unavailable.ts';
import { firstLine } from './device.ts';

const DRIVER_CURE =
  process.platform === 'linux'
    ? "Install your GPU's Vulkan driver and the Vulkan loader (libvulkan1); docs/backends.md also gives a software adapter"
    : "Update your GPU's driver";

/** Why the package did not load. Installing it again is no cure for a system that is older than its binary. */
export function loadFailure(error: unknown): Unavailable {
  if ((error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND') {
    return new Unavailable('the package webgpu is not installed', 'Run npm install webgpu@0.6.2');
  }
  const [, library, version] = /\b(GLIBC|GLIBCXX|CXXABI)_([\d.]+)' not found/.exec(String(error)) ?? [];
  if (library === 'GLIBC') {
    const cure = 'Run arcsweep in a container of a newer system, such as Debian 12 or Ubuntu 22.04';
    return new Unavailable(`the package webgpu needs glibc ${version}, and this system's is older`, cure);
  }
  if (library) {
    const cure = "Put the libstdc++ of GCC 12 or later on LD_LIBRARY_PATH, such as conda-forge's libstdcxx";
    return new Unavailable(
      `the package webgpu needs ${library}_${version}, and this system's libstdc++ is older`,
      cure,
    );
  }
  return new Unavailable(
    `the package webgpu does not load (${firstLine(error)})`,
    'Run npm install webgpu@0.6.2; it has builds for Linux with glibc, macOS and Windows',
  );
}

/** By the adapter that each is for. The process dies if one is collected while anything made from it lives. */
const instances = new Map<string | undefined, GPU>();

async function requestAdapter(name: string | undefined): Promise<GPUAdapter | null> {
  const { create } = await import('webgpu').catch((error) => {
    throw loadFailure(error);
  });
  const instance = instances.get(name) ?? create(name === undefined ? [] : [`adapter=${name}`]);
  instances.set(name, instance);
  return instance.requestAdapter({ powerPreference: 'high-performance' });
}

/** Dawn lists its adapters only in its complaint about a name that none has. */
export function adapterNames(): Promise<string[]> {
  const namesIn = (error: unknown): string[] => [...String(error).matchAll(/name: '(.*)'$/gm)].map(([, name]) => name);
  return requestAdapter('(no such adapter)').then(() => [], namesIn);
}

/** The first whose name holds `name`, or else the fastest. */
export async function findAdapter(name?: string): Promise<GPUAdapter> {
  const adapter = await requestAdapter(name).catch((error) => {
    if (error instanceof Unavailable) throw error;
  });
  if (adapter) return adapter;
  const names = name === undefined ? [] : await adapterNames();
  if (names.length === 0) throw new Unavailable('no WebGPU adapter was found', DRIVER_CURE);
  throw new Unavailable(`no adapter's name holds "${name}"`, `Give --adapter a part of "${names.join('" or "')}"`);
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render|\bwarp\b/i;
export const isSoftware = (description: string): boolean => SOFTWARE.test(description);

export function describeAdapter({ info }: GPUAdapter): { adapter: string; hardware: boolean } {
  const hardware = !info.isFallbackAdapter && !isSoftware(`${info.architecture} ${info.device} ${info.description}`);
  const name = [info.vendor, info.device].filter(Boolean).join(' ').replace(/-+$/, '');
  return { adapter: `${name} (${hardware ? info.description : 'software'})`, hardware };
}

/** On Linux a GPU has one of these. Where there is none, Dawn need not be loaded, nor its complaints heard. */
const DEVICE_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

export async function hasHardwareAdapter(name?: string): Promise<boolean> {
  if (process.platform === 'linux' && !DEVICE_FILES.some(existsSync)) return false;
  return findAdapter(name).then(
    (adapter) => describeAdapter(adapter).hardware,
    () => false,
  );
}

/**
 * A nap lasts this share of the newest wait so far, or of the shortest of the `recent` ones, within these milliseconds. Answers are
 * late by no more than that.
 */
const NAP = { share: 0.1, recent: 4, least: 0.05, most: 10 };
const NEVER_WOKEN = new Int32Array(new SharedArrayBuffer(4));
const waits = new Set<{ readonly start: number }>();
let recentWaits = [0];
let napping = false;

function nap(): void {
  napping = waits.size > 0;
  if (!napping) return;
  const waited = performance.now() - Math.max(...[...waits].map(({ start }) => start));
  const expected = Math.max(waited, Math.min(...recentWaits));
  Atomics.wait(NEVER_WOKEN, 0, 0, Math.min(NAP.most, Math.max(NAP.least, NAP.share * expected)));
  setImmediate(nap);
}

/** While work is pending, Dawn polls on every turn of the event loop, which would keep a core busy. So each turn naps. */
export function idlyAwait<T>(work: Promise<T>): Promise<T> {
  const wait = { start: performance.now() };
  waits.add(wait);
  if (!napping) setImmediate(nap);
  napping = true;
  return work.finally(() => {
    waits.delete(wait);
    recentWaits = [...recentWaits, performance.now() - wait.start].slice(-NAP.recent);
  });
}
