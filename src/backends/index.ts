// Choosing a back end on the main thread, and building it in a worker.
import type { Transferable } from 'node:worker_threads';
import { MachineError } from '../study/fault.ts';
import type { Study } from '../study/study.ts';
import type { Backend } from './backend.ts';
import { JsBackend } from './js.ts';
import { WasmBackend } from './wasm.ts';

export type BackendName = 'auto' | 'wasm' | 'webgpu' | 'gpujs' | 'js';

/** What a worker needs to build its back end. */
export type BackendLink = { readonly name: 'wasm' | 'js' };

export interface BackendHost {
  readonly name: Exclude<BackendName, 'auto'>;
  readonly adapter: string | null;
  readonly precision: string;
  notices(): string[];
  /** Once for each worker. */
  connect(): { link: BackendLink; transfer: Transferable[] };
  close(): Promise<void>;
}

export function cpuBackend(): Backend {
  try {
    return new WasmBackend();
  } catch {
    return new JsBackend();
  }
}

export function createBackend(link: BackendLink): Backend {
  return link.name === 'js' ? new JsBackend() : new WasmBackend();
}

export async function openBackend(asked: BackendName, _study: Study): Promise<BackendHost> {
  if (asked === 'webgpu' || asked === 'gpujs') throw new MachineError(`The ${asked} back end is missing. Use wasm.`);
  const name = asked === 'auto' ? 'wasm' : asked;
  return {
    name,
    adapter: null,
    precision: 'f64',
    notices: () => [],
    connect: () => ({ link: { name }, transfer: [] }),
    close: async () => {},
  };
}

export async function surveyBackends(): Promise<{ name: string; works: boolean; detail: string; cure?: string }[]> {
  return [
    { name: 'wasm', works: cpuBackend() instanceof WasmBackend, detail: 'f64, two cases per SIMD vector' },
    { name: 'js', works: true, detail: 'f64, generated JavaScript' },
  ];
}
