// Opening a back end on the main thread, and building it in a worker.

import { MachineError } from '../base/fault.ts';
import type { Backend } from './backend.ts';
import { findAdapter } from './gpu/dawn.ts';
import type { GpuName, Traffic } from './gpu/device.ts';
import { GpuHost } from './gpu/host.ts';
import { accelerate } from './gpu/remote.ts';
import { type BackendHost, type BackendLink, type BackendName, isGpu } from './host.ts';
import { JsBackend } from './js.ts';
import { NativeBackend } from './native/backend.ts';
import { cacheFolder } from './native/cache.ts';
import { NativeHost } from './native/host.ts';
import { Unavailable } from './unavailable.ts';
import { WasmBackend } from './wasm.ts';

export type { Traffic };

export interface Finding {
  readonly name: Exclude<BackendName, 'auto'>;
  readonly works: boolean;
  readonly detail: string;
  readonly cure?: string;
}

const NO_WASM = {
  detail: 'WebAssembly is switched off, or cannot reserve its memory',
  cure: 'Start Node without --jitless, and lift any limit on virtual memory (ulimit -v)',
};

let ofThread: Backend | undefined;

/** One for each thread, so that it reserves one memory and compiles each kernel once. */
export function cpuBackend(): Backend {
  try {
    ofThread ??= new WasmBackend();
  } catch {
    ofThread = new JsBackend();
  }
  return ofThread;
}

const wasmWorks = (): boolean => cpuBackend() instanceof WasmBackend;

export function createBackend(link: BackendLink): Backend {
  if (link.name === 'native') return new NativeBackend(link);
  if ('port' in link) return accelerate(link.cpu ? createBackend(link.cpu) : cpuBackend(), link);
  return link.name === 'js' ? new JsBackend() : new WasmBackend();
}

export interface OpenOptions {
  /** How many cases there are to solve, if that is known. */
  readonly cases?: number;
  /** A part of the name of the GPU to use. */
  readonly adapter?: string;
}

/** Here `auto` is the best of the CPU's; only a trial can choose a GPU. */
export async function openBackend(asked: BackendName, options: OpenOptions): Promise<BackendHost> {
  try {
    return isGpu(asked) ? await openGpu(asked, options) : await openCpu(asked, options);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    const { message, cure } = error;
    throw new MachineError(`The ${asked} back end cannot run here: ${message}. ${cure}, or leave --backend out.`);
  }
}

async function openCpu(asked: Exclude<BackendName, GpuName>, { cases }: OpenOptions): Promise<BackendHost> {
  const name = asked !== 'js' && wasmWorks() ? 'wasm' : 'js';
  if (name === 'js' && asked !== 'js' && asked !== 'auto') throw new Unavailable(NO_WASM.detail, NO_WASM.cure);
  if (name === 'wasm' && asked !== 'wasm') {
    const host = new NativeHost(asked === 'native', cases);
    if (asked === 'native') await host.compiler();
    return host;
  }
  return {
    name,
    adapter: null,
    precision: 'f64',
    notices: () => [],
    traffic: () => null,
    connect: () => ({ link: { name }, transfer: [] }),
    close: async () => {},
  };
}

/** So that a misspelt name is heard of at the start, and not only if a GPU is wanted. */
export async function requireAdapter(name: string): Promise<void> {
  await findAdapter(name).catch(({ message, cure }: Unavailable) => {
    throw new MachineError(`--adapter cannot be used: ${message}. ${cure}.`);
  });
}

/** What is left to the CPU runs on its best back end. */
async function openGpu(name: GpuName, options: OpenOptions): Promise<BackendHost> {
  const [gpu, cpu] = [await GpuHost.open(name, options.adapter), await openCpu('auto', options)];
  return {
    name,
    adapter: gpu.adapter,
    precision: gpu.precision,
    notices: () => [...gpu.notices(), ...cpu.notices()],
    traffic: () => gpu.traffic(),
    connect() {
      const [device, processor] = [gpu.connect(), cpu.connect()];
      return { link: { ...device.link, cpu: processor.link }, transfer: [...device.transfer, ...processor.transfer] };
    },
    close: () => cpu.close().then(() => gpu.close()),
  };
}

async function tryNative(): Promise<Omit<Finding, 'name' | 'works'>> {
  if (!wasmWorks()) throw new Unavailable(NO_WASM.detail, NO_WASM.cure);
  const host = new NativeHost(true);
  const { description } = await host.compiler().finally(() => host.close());
  const [notice = `Compiled kernels are kept in ${cacheFolder()}`] = host.notices();
  return { detail: `f64, ${description}`, cure: notice.replace(/\.$/, '') };
}

async function tryGpu(name: GpuName, adapter?: string): Promise<Omit<Finding, 'name' | 'works'>> {
  const host = await GpuHost.open(name, adapter);
  await host.close();
  const detail = `${host.precision}${name === 'gpujs' ? ', for shooting elements' : ''}, on ${host.adapter}`;
  const cure = "A software adapter is slower than wasm, and auto never takes it. For speed, install a GPU's driver";
  return { detail, cure: host.hardware ? undefined : cure };
}

async function findingOf(name: Finding['name'], attempt: Promise<Omit<Finding, 'name' | 'works'>>): Promise<Finding> {
  try {
    return { name, works: true, ...(await attempt) };
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    return { name, works: false, detail: error.message, cure: error.cure };
  }
}

/** Tries every back end. */
export async function surveyBackends(adapter?: string): Promise<Finding[]> {
  return [
    wasmWorks()
      ? { name: 'wasm', works: true, detail: 'f64, two cases per SIMD vector' }
      : { name: 'wasm', works: false, ...NO_WASM },
    await findingOf('native', tryNative()),
    { name: 'js', works: true, detail: 'f64, generated JavaScript' },
    await findingOf('webgpu', tryGpu('webgpu', adapter)),
    await findingOf('gpujs', tryGpu('gpujs', adapter)),
  ];
}
