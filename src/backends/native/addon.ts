// Node-API addons: a kernel in C, and the loader of machine code. They declare the few functions that they call, so they need
// none of Node's headers.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Kernel } from '../../../kernels/language/graph.ts';
import { printC } from '../../../kernels/targets/c.ts';
import { ENTRY_BYTES } from '../../../kernels/targets/x64/listing.ts';
import type { Arguments, Bound } from '../backend.ts';
import { parametersOf, setLanes } from '../parameters.ts';

export type NativeRun = (parameters: Uint32Array) => void;

/** Makes machine code callable. `facts` are its entry, its frame's bytes, its groups a vector, and its number of arguments. */
export type Loader = (code: Uint8Array, facts: Uint32Array) => NativeRun;

const REFUSED = 'ARCSWEEP_NO_CODE_MEMORY';

/** Whether a loader has thrown this because the system gave it no executable memory. */
export const isRefusal = (error: unknown): error is Error => (error as NodeJS.ErrnoException).code === REFUSED;

/** Each addon is a function, `attach`, whose first argument is the memory that kernels work on. */
const NODE_API = `
typedef __SIZE_TYPE__ size;
int napi_get_cb_info(void *env, void *call, size *count, void **arguments, void **self, void **data);
int napi_get_typedarray_info(void *env, void *array, int *type, size *length, void **data, void **buffer, size *offset);
int napi_create_function(void *env, const char *name, size length, void *(*body)(void *, void *), void *data, void **made);
int napi_add_finalizer(void *env, void *object, void *data, void (*finalize)(void *, void *, void *), void *hint, void **made);
int napi_throw_error(void *env, const char *code, const char *message);
static void *array_given(void *env, void *call, size place, size *length, void **data) {
  size count = place + 1;
  void *arrays[3], *first;
  napi_get_cb_info(env, call, &count, arrays, 0, data);
  napi_get_typedarray_info(env, arrays[place], 0, length, &first, 0, 0);
  return first;
}
static void *function_of(void *env, void *(*body)(void *, void *), void *data) {
  void *made;
  napi_create_function(env, 0, 0, body, data, &made);
  return made;
}
static void *attach(void *env, void *call);
void *napi_register_module_v1(void *env, void *exports) { return function_of(env, attach, 0); }
`;

export const addonSource = (kernel: Kernel): string => `${printC(kernel)}${NODE_API}
static void *call_run(void *env, void *call) {
  void *memory, *parameters = array_given(env, call, 0, 0, &memory);
  run(memory, parameters);
  return 0;
}
static void *attach(void *env, void *call) { return function_of(env, call_run, array_given(env, call, 0, 0, 0)); }
`;

/**
 * Its parameters are wasm's, then the address of the frame, then for each argument its bytes if it is to be joined: a vector of
 * two groups then works on a copy after the frame, which has every entry twice. A last group without a partner fills both halves of the vector.
 */
export const LOADER = `#include <sys/mman.h>
${NODE_API}
struct kernel { char *memory; size bytes; unsigned entry, frame_bytes, groups, count; };
enum { CODE = 64, ENTRY = ${ENTRY_BYTES} };
static void *call_run(void *env, void *call) {
  const struct kernel *kernel;
  const unsigned *parameters = array_given(env, call, 0, 0, (void **)&kernel);
  const long count = kernel->count, end = parameters[1];
  const unsigned *given = parameters + 3, *joined = given + 2 * count + 1;
  long *frame = (long *)(kernel->memory + joined[-1]);
  char *first[count + 1];
  char *spare = (char *)frame + kernel->frame_bytes;
  frame[0] = parameters[2];
  for (long i = 0; i < count; i++) {
    const char *own = first[i] = kernel->memory + given[2 * i];
    frame[1 + 3 * i] = (int)given[2 * i];
    if (!joined[i] || kernel->groups == 1) continue;
    first[i] = spare;
    for (long at = 0; at < 2L * joined[i]; at += ENTRY, spare += ENTRY) __builtin_memcpy(spare, own + at / 2 / ENTRY * ENTRY, ENTRY);
  }
  for (long group = parameters[0]; group < end; group += kernel->groups) {
    for (long i = 0; i < count; i++) {
      frame[2 + 3 * i] = (long)first[i] + group * given[2 * i + 1];
      frame[3 + 3 * i] = frame[2 + 3 * i] + (group + 1 < end ? given[2 * i + 1] : 0);
    }
    ((void (*)(long *))((char *)kernel + CODE + kernel->entry))(frame);
  }
  return 0;
}
static void release(void *env, void *kernel, void *hint) { munmap(kernel, ((struct kernel *)kernel)->bytes); }
static void *attach(void *env, void *call) {
  size length;
  const char *code = array_given(env, call, 1, &length, 0);
  const unsigned *facts = array_given(env, call, 2, 0, 0);
  struct kernel *kernel = mmap(0, CODE + length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (kernel != MAP_FAILED) {
    *kernel = (struct kernel){array_given(env, call, 0, 0, 0), CODE + length, facts[0], facts[1], facts[2], facts[3]};
    __builtin_memcpy((char *)kernel + CODE, code, length);
    if (mprotect(kernel, CODE + length, PROT_READ | PROT_EXEC) == 0) {
      void *run = function_of(env, call_run, kernel);
      napi_add_finalizer(env, run, kernel, release, 0, 0);
      return run;
    }
    release(env, kernel, 0);
  }
  napi_throw_error(env, "${REFUSED}", "the system refuses memory for machine code");
  return 0;
}
`;

type Attach = (...arrays: (Uint8Array | Uint32Array)[]) => NativeRun;

/** By their hashes. A thread cannot unload an addon, and a program may make run after run. */
const loaded = new Map<string, Attach>();

function attachOf(library: Uint8Array): Attach {
  const hash = createHash('sha256').update(library).digest('hex');
  const attach = loaded.get(hash) ?? open(library);
  loaded.set(hash, attach);
  return attach;
}

/** What is loaded is a private copy of bytes that have been checked, never a file of the cache. */
function open(library: Uint8Array): Attach {
  const folder = mkdtempSync(join(tmpdir(), 'arcsweep-'));
  try {
    const file = join(folder, 'kernel.node');
    const addon = { exports: {} };
    writeFileSync(file, library);
    process.dlopen(addon, file);
    return addon.exports as Attach;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `memory` must not move or be freed while kernels are in use. Only its start matters, and it may be over 2 GB long. */
const startOf = (memory: ArrayBufferLike): Uint8Array => new Uint8Array(memory, 0, 1);

export function loadLoader(library: Uint8Array, memory: ArrayBufferLike): Loader {
  const attach = attachOf(library);
  return (code, facts) => attach(startOf(memory), code, facts);
}

export function loadKernel(library: Uint8Array, kernel: Kernel, memory: ArrayBufferLike): NativeKernel {
  const run = attachOf(library)(startOf(memory));
  return {
    bind(items, args) {
      const parameters = new Uint32Array(parametersOf(kernel, items, args));
      return (from, to) => {
        setLanes(parameters, from, to);
        run(parameters);
      };
    },
  };
}

export interface NativeKernel {
  /** `borrow` gives the address of some bytes that are free during a call. */
  bind(items: number, args: Arguments, borrow: (bytes: number) => number): Bound;
}
