// A kernel as a Node-API addon. It declares the few functions that it calls, so it needs none of Node's headers.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Kernel } from '../../../kernels/language/graph.ts';
import { printC } from '../../../kernels/targets/c.ts';
import { fused } from '../../../kernels/targets/fusion.ts';

export type NativeRun = (parameters: Uint32Array) => void;

/** The addon is `attach(memory)`, which gives a `NativeRun` on that memory. */
const BINDING = `
typedef __SIZE_TYPE__ size;
int napi_get_cb_info(void *env, void *call, size *count, void **arguments, void **self, void **data);
int napi_get_typedarray_info(void *env, void *array, int *type, size *length, void **data, void **buffer, size *offset);
int napi_create_function(void *env, const char *name, size length, void *(*body)(void *, void *), void *data, void **made);
static void *array_given(void *env, void *call, void **data) {
  size count = 1;
  void *array, *first;
  napi_get_cb_info(env, call, &count, &array, 0, data);
  napi_get_typedarray_info(env, array, 0, 0, &first, 0, 0);
  return first;
}
static void *function_of(void *env, void *(*body)(void *, void *), void *data) {
  void *made;
  napi_create_function(env, 0, 0, body, data, &made);
  return made;
}
static void *call_run(void *env, void *call) {
  void *memory, *parameters = array_given(env, call, &memory);
  run(memory, parameters);
  return 0;
}
static void *attach(void *env, void *call) { return function_of(env, call_run, array_given(env, call, 0)); }
void *napi_register_module_v1(void *env, void *exports) { return function_of(env, attach, 0); }
`;

export const addonSource = (kernel: Kernel, fuses: boolean): string => printC(fuses ? fused(kernel) : kernel) + BINDING;

/**
 * What is loaded is a private copy of bytes that have been checked, never a file of the cache. `memory` must not move
 * or be freed while the kernel is in use.
 */
export function loadAddon(library: Uint8Array, memory: ArrayBufferLike): NativeRun {
  const folder = mkdtempSync(join(tmpdir(), 'arcsweep-'));
  try {
    const file = join(folder, 'kernel.node');
    const addon = { exports: {} };
    writeFileSync(file, library);
    process.dlopen(addon, file);
    return (addon.exports as (memory: Uint8Array) => NativeRun)(new Uint8Array(memory));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
