import { HEADER } from '../../../kernels/targets/shader.ts';
import { WORKGROUP } from '../../../kernels/targets/wgsl.ts';
import { describeAdapter, findAdapter } from './dawn.ts';
import { type Device, MOST_WORDS, noTraffic, type Request, type Session } from './device.ts';

// The standard's values, so that nothing need be put among the globals.
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [0x1, 0x4, 0x8, 0x80];
const COMPUTE = 0x4;
const WORD = 4;

export class WebGpuDevice implements Device {
  readonly name = 'webgpu';
  readonly adapter: string;
  readonly hardware: boolean;
  readonly mostWords: number;
  readonly traffic = noTraffic();
  readonly #device: GPUDevice;
  readonly #bindings: GPUBindGroupLayout;
  readonly #pipelines = new Map<string, Promise<GPUComputePipeline>>();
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
      entries: (['read-only-storage', 'storage'] as const).map((type, binding) => ({
        binding,
        visibility: COMPUTE,
        buffer: { type },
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
      const pipeline = await this.#pipeline(request);
      const bytes = request.fetchedWords * WORD;
      const [fetched, errors] = this.#watched(() => {
        const data = this.#atLeast(inputs.get(request.program), request.dataWords, STORAGE | COPY_DST);
        inputs.set(request.program, data);
        results = this.#atLeast(results, request.resultWords, STORAGE | COPY_DST | COPY_SRC);
        staging = this.#atLeast(staging, request.fetchedWords, MAP_READ | COPY_DST);
        this.#submit(request, pipeline, data, results, staging);
        return staging;
      });
      // A failed command is skipped, and its results would read as if all were well.
      const [mapped, error] = await Promise.all([
        fetched.mapAsync(MAP_READ, 0, bytes).then(
          () => true,
          () => false,
        ),
        errors,
      ]);
      if (error || !mapped || this.#fault) throw new Error(this.#fault ?? error?.message ?? 'The device was lost');
      const words = new Uint32Array(fetched.getMappedRange(0, bytes).slice(0));
      fetched.unmap();
      this.traffic.bytesDown += bytes;
      this.traffic.roundTrips++;
      return words;
    };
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

  #pipeline({ program, source = '' }: Request): Promise<GPUComputePipeline> {
    const pipeline = this.#pipelines.get(program) ?? this.#compile(source);
    this.#pipelines.set(program, pipeline);
    return pipeline;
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
    return this.#device.createBuffer({
      size: WORD * Math.min(this.mostWords, 2 ** Math.ceil(Math.log2(words))),
      usage,
    });
  }

  #submit(
    request: Request,
    pipeline: GPUComputePipeline,
    data: GPUBuffer,
    results: GPUBuffer,
    staging: GPUBuffer,
  ): void {
    const device = this.#device;
    const write = (buffer: GPUBuffer, words: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>): void => {
      device.queue.writeBuffer(buffer, 0, words);
      this.traffic.bytesUp += words.byteLength;
    };
    const entries = [data, results].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const group = device.createBindGroup({ layout: this.#bindings, entries });
    const slice = Math.min(request.slice, device.limits.maxComputeWorkgroupsPerDimension * WORKGROUP);

    if (request.seed) write(results, request.seed);
    for (let first = 0; first < request.threads; first += slice) {
      const end = Math.min(request.threads, first + slice);
      request.data[HEADER.firstThread] = first;
      request.data[HEADER.endThread] = end;
      write(data, first === 0 ? request.data : request.data.slice(0, HEADER.endThread + 1));
      const encoder = device.createCommandEncoder();
      if (first === 0 && !request.seed) encoder.clearBuffer(results, 0, request.resultWords * WORD);
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(Math.ceil((end - first) / WORKGROUP));
      pass.end();
      if (end === request.threads) encoder.copyBufferToBuffer(results, 0, staging, 0, request.fetchedWords * WORD);
      device.queue.submit([encoder.finish()]);
      this.traffic.dispatches++;
    }
  }
}
