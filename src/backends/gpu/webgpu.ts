import { HEADER } from '../../../kernels/targets/shader.ts';
import { WORKGROUP } from '../../../kernels/targets/wgsl.ts';
import { CYCLE_HEADER } from '../../../kernels/targets/wgsl-cycle.ts';
import { RECORD_WORDS } from '../../../kernels/targets/wgsl-stage.ts';
import { indices } from '../../base/sampling.ts';
import { describeAdapter, findAdapter } from './dawn.ts';
import { type Device, MOST_WORDS, noTraffic, type Request, type Session, type Shader } from './device.ts';

// The standard's values, so that nothing need be put among the globals.
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [0x1, 0x4, 0x8, 0x80];
const COMPUTE = 0x4;
const WORD = 4;
/** The binding that shows a step its own record of the data. */
const RECORD = 2;

/** While one round is fetched, the next one runs. */
const MOST_ROUNDS = 2;
/** A program's dispatches grow while they stay well under this, and shrink if they pass it. A display driver allows 2 s. */
const DISPATCH_MS = 400;

interface Program {
  readonly pipeline: GPUComputePipeline;
  /** How many times a weak GPU's share of threads this one has shown that it can take. */
  pace: number;
}

interface Buffers {
  readonly data: GPUBuffer;
  readonly results: GPUBuffer;
  readonly staging: GPUBuffer;
}

interface Waiting {
  readonly request: Request;
  /** One for each step. The first one's pace holds for them all. */
  readonly programs: readonly Program[];
  buffers(): Buffers;
  resolve(words: Uint32Array<ArrayBuffer>): void;
  reject(error: unknown): void;
}

type Job = Pick<Waiting, 'request' | 'programs'> & Buffers;

/** Of the threads from `first` up to `end`. */
type Dispatch = Job & Readonly<Record<'first' | 'end' | 'turn', number>>;

function dispatchesOf(job: Job, slice: number): Dispatch[] {
  const { threads, resident } = job.request;
  return indices(Math.ceil(threads / slice)).flatMap((i) =>
    indices(resident?.turns ?? 1).map((turn) => ({
      ...job,
      first: i * slice,
      end: Math.min(threads, (i + 1) * slice),
      turn,
    })),
  );
}

export class WebGpuDevice implements Device {
  readonly name = 'webgpu';
  readonly adapter: string;
  readonly hardware: boolean;
  readonly mostWords: number;
  readonly traffic = noTraffic();
  readonly #device: GPUDevice;
  readonly #bindings: GPUBindGroupLayout;
  readonly #programs = new Map<string, Promise<Program>>();
  readonly #waiting: Waiting[] = [];
  #rounds = 0;
  #fault: string | undefined;

  static async open(name?: string): Promise<WebGpuDevice> {
    const adapter = await findAdapter(name);
    return new WebGpuDevice(adapter, await adapter.requestDevice());
  }

  private constructor(adapter: GPUAdapter, device: GPUDevice) {
    ({ adapter: this.adapter, hardware: this.hardware } = describeAdapter(adapter));
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    this.mostWords = Math.min(MOST_WORDS, maxBufferSize / WORD, maxStorageBufferBindingSize / WORD);
    this.#device = device;
    this.#bindings = device.createBindGroupLayout({
      entries: (['read-only-storage', 'storage', 'read-only-storage'] as const).map((type, binding) => ({
        binding,
        visibility: COMPUTE,
        buffer: { type, hasDynamicOffset: binding === RECORD },
      })),
    });
    void device.lost.then(({ message }) => {
      this.#fault ??= message;
    });
  }

  session(): Session {
    const inputs = new Map<string, GPUBuffer>();
    let results: GPUBuffer | undefined;
    let staging: GPUBuffer | undefined;
    return async (request) => {
      const programs = await Promise.all((request.steps ?? [request]).map((shader) => this.#program(shader)));
      const recordWords = (1 + programs.length) * RECORD_WORDS;
      const buffers = (): Buffers => {
        const data = this.#atLeast(
          inputs.get(request.program),
          Math.max(request.dataWords, recordWords),
          STORAGE | COPY_DST,
        );
        inputs.set(request.program, data);
        results = this.#atLeast(results, request.resultWords, STORAGE | COPY_DST | COPY_SRC);
        staging = this.#atLeast(staging, request.fetchedWords, MAP_READ | COPY_DST);
        return { data, results, staging };
      };
      return new Promise((resolve, reject) => {
        this.#waiting.push({ request, programs, buffers, resolve, reject });
        this.#startRound();
      });
    };
  }

  /** One worker's batch seldom fills a GPU, and a queue runs its commands in turn. So all that wait go in one pass. */
  #startRound(): void {
    if (this.#rounds >= MOST_ROUNDS || this.#waiting.length === 0) return;
    const round = this.#waiting.splice(0);
    this.#rounds++;
    void this.#run(round)
      .catch((error) => {
        for (const { reject } of round) reject(error);
      })
      .finally(() => {
        this.#rounds--;
        this.#startRound();
      });
  }

  async #run(round: readonly Waiting[]): Promise<void> {
    const start = performance.now();
    const most = this.#device.limits.maxComputeWorkgroupsPerDimension * WORKGROUP;
    const slices = round.map(({ request, programs }) =>
      Math.min(request.slice * programs[0].pace, request.resident?.mostThreads ?? most, most),
    );
    const [all, errors] = this.#watched(() => {
      const all = round.map(({ buffers }) => buffers());
      this.#submit(round.map((waiting, i) => dispatchesOf({ ...waiting, ...all[i] }, slices[i])));
      return all;
    });
    const sizes = round.map(({ request }) => request.fetchedWords * WORD);
    const mapping = Promise.allSettled(all.map(({ staging }, i) => staging.mapAsync(MAP_READ, 0, sizes[i])));
    // A failed command is skipped, and its results would read as if all were well.
    const [mapped, error] = await Promise.all([mapping, errors]);
    if (error || this.#fault || mapped.some(({ status }) => status === 'rejected'))
      throw new Error(this.#fault ?? error?.message ?? 'The device was lost');

    const busy = round.map(
      ({ request }, i) => Math.ceil(request.threads / slices[i]) * (request.resident?.busyTurns ?? 1),
    );
    const room = (DISPATCH_MS * Math.max(...busy)) / (performance.now() - start);
    for (const [i, { request, programs, resolve }] of round.entries()) {
      const [program] = programs;
      const pace = slices[i] / request.slice;
      if (room < 1) program.pace = Math.max(1, Math.floor(pace / 2));
      else if (room > 4 && request.threads > slices[i]) program.pace = Math.ceil(4 * pace);
      resolve(new Uint32Array(all[i].staging.getMappedRange(0, sizes[i]).slice(0)));
      all[i].staging.unmap();
      this.traffic.bytesDown += sizes[i];
      this.traffic.roundTrips++;
    }
  }

  async close(): Promise<void> {
    this.#device.destroy();
  }

  #watched<T>(work: () => T): [T, Promise<GPUError | undefined>] {
    const filters = ['validation', 'out-of-memory', 'internal'] as const;
    for (const filter of filters) this.#device.pushErrorScope(filter);
    const result = work();
    const errors = Promise.all(filters.map(() => this.#device.popErrorScope()));
    return [result, errors.then((found) => found.find(Boolean) ?? undefined)];
  }

  #program({ program: name, source = '' }: Shader): Promise<Program> {
    const program = this.#programs.get(name) ?? this.#compile(source).then((pipeline) => ({ pipeline, pace: 1 }));
    this.#programs.set(name, program);
    return program;
  }

  async #compile(code: string): Promise<GPUComputePipeline> {
    const [module, errors] = this.#watched(() => this.#device.createShaderModule({ code }));
    const error = await errors;
    if (error) throw new Error(error.message);
    const layout = this.#device.createPipelineLayout({ bindGroupLayouts: [this.#bindings] });
    return this.#device.createComputePipelineAsync({ layout, compute: { module } });
  }

  #atLeast(buffer: GPUBuffer | undefined, words: number, usage: number): GPUBuffer {
    if (buffer && buffer.size >= words * WORD) return buffer;
    buffer?.destroy();
    return this.#device.createBuffer({ size: WORD * 2 ** Math.ceil(Math.log2(Math.max(words, 1))), usage });
  }

  #write(buffer: GPUBuffer, words: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>): void {
    this.#device.queue.writeBuffer(buffer, 0, words);
    this.traffic.bytesUp += words.byteLength;
  }

  #prepare(encoder: GPUCommandEncoder, { request, first, end, turn, data, results }: Dispatch): void {
    const { resident, seed, fetchedWords, resultWords } = request;
    const isFirst = first === 0 && turn === 0;
    request.data.set(resident ? [first, end, turn] : [first, end], HEADER.firstThread);
    this.#write(data, isFirst ? request.data : request.data.slice(0, CYCLE_HEADER.turn + 1));
    if (isFirst && seed) this.#write(results, seed);
    else if (!resident && isFirst) encoder.clearBuffer(results, 0, WORD * resultWords);
    else if (resident && turn === 0) {
      const [from, own] = [
        isFirst ? 0 : fetchedWords,
        resident.words * WORKGROUP * Math.ceil((end - first) / WORKGROUP),
      ];
      encoder.clearBuffer(results, WORD * from, WORD * (fetchedWords + own - from));
    }
  }

  /** Each submission holds the next dispatch of every request that has one. */
  #submit(requests: readonly (readonly Dispatch[])[]): void {
    const device = this.#device;
    for (let k = 0; requests.some(({ length }) => k < length); k++) {
      const encoder = device.createCommandEncoder();
      const due = requests.flatMap((dispatches) => dispatches[k] ?? []);
      for (const dispatch of due) this.#prepare(encoder, dispatch);
      const pass = encoder.beginComputePass();
      for (const { request, programs, first, end, data, results } of due) {
        const resources = [{ buffer: data }, { buffer: results }, { buffer: data, size: WORD * RECORD_WORDS }];
        const entries = resources.map((resource, binding) => ({ binding, resource }));
        const bindings = device.createBindGroup({ layout: this.#bindings, entries });
        for (const [s, { pipeline }] of programs.entries()) {
          pass.setPipeline(pipeline);
          pass.setBindGroup(0, bindings, [request.steps ? (1 + s) * WORD * RECORD_WORDS : 0]);
          pass.dispatchWorkgroups(Math.ceil((end - first) / WORKGROUP), request.steps?.[s].rows ?? 1);
          this.traffic.dispatches++;
        }
      }
      pass.end();
      for (const [{ request, results, staging }] of requests.filter(({ length }) => length === k + 1))
        encoder.copyBufferToBuffer(results, 0, staging, 0, request.fetchedWords * WORD);
      device.queue.submit([encoder.finish()]);
    }
  }
}
