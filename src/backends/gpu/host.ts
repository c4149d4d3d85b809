// The thread that owns the device. It answers each worker as that worker's results arrive, so the device works for some
// workers while the others factorize. Dawn stays out of the workers: stopping one with work pending kills the process.

import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import type { BackendHost } from '../host.ts';
import { Unavailable } from '../unavailable.ts';
import { idlyAwait } from './dawn.ts';
import {
  type Answer,
  type Device,
  firstLine,
  type GpuLink,
  type GpuName,
  noTraffic,
  type Question,
  type Session,
  type Traffic,
} from './device.ts';
import { openGpuJs } from './gpujs.ts';
import { pairingOf, passesSingle } from './self-test.ts';
import { WebGpuDevice } from './webgpu.ts';

/** Long enough for a software driver to compile the largest kernel on a busy machine. */
const PATIENCE_SECONDS = 300;

export class GpuHost implements BackendHost {
  readonly name: GpuName;
  readonly adapter: string;
  readonly hardware: boolean;
  readonly precision: string;
  readonly #device: Device;
  readonly #pairing: Pairing | undefined;
  readonly #notices = new Set<string>();
  readonly #ports = new Set<MessagePort>();
  readonly #pending = new Set<Promise<void>>();
  #lost = false;

  /** Throws `Unavailable` if there is no device that works. */
  static async open(name: GpuName, adapter?: string): Promise<GpuHost> {
    let device: Device | undefined;
    try {
      device = await (name === 'webgpu' ? WebGpuDevice.open(adapter) : openGpuJs(adapter));
      if (!(await passesSingle(device))) throw new Error('it gives wrong results for a test kernel');
      return new GpuHost(device, name === 'webgpu' ? await pairingOf(device) : undefined);
    } catch (error) {
      await device?.close();
      if (error instanceof Unavailable) throw error;
      throw new Unavailable(`${device?.adapter ?? 'the GPU'} failed: ${firstLine(error)}`, "Update your GPU's driver");
    }
  }

  constructor(device: Device, pairing: Pairing | undefined) {
    ({ name: this.name, adapter: this.adapter, hardware: this.hardware } = device);
    this.precision = pairing ? 'f32 kernels, finished in double-single or f64' : 'f32 kernels, finished in f64';
    this.#device = device;
    this.#pairing = pairing;
    // The self-tests are no part of the run.
    Object.assign(device.traffic, noTraffic());
  }

  notices(): string[] {
    return [...this.#notices];
  }

  traffic(): Traffic {
    return { ...this.#device.traffic };
  }

  connect(): { link: GpuLink; transfer: MessagePort[] } {
    const { port1: near, port2: far } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const session = this.#device.session();
    this.#ports.add(near);
    near.on('message', (question: Question) => {
      const answering = this.#serve(session, question).then((words) => {
        this.#pending.delete(answering);
        near.postMessage({ words, lost: this.#lost } satisfies Answer, words ? [words.buffer] : []);
        Atomics.store(signal, 0, 1);
        Atomics.notify(signal, 0);
      });
      this.#pending.add(answering);
    });
    const { name, mostWords } = this.#device;
    return { link: { name, port: far, signal, mostWords, pairing: this.#pairing }, transfer: [far] };
  }

  async close(): Promise<void> {
    for (const port of this.#ports) port.close();
    await Promise.all(this.#pending);
    await this.#device.close();
  }

  async #serve(session: Session, question: Question): Promise<Uint32Array<ArrayBuffer> | undefined> {
    if ('notice' in question) this.#notices.add(question.notice);
    if ('distrust' in question) this.#giveUp(question.distrust);
    if (!('request' in question) || this.#lost) return undefined;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, 1000 * PATIENCE_SECONDS, `no answer in ${PATIENCE_SECONDS} s`);
    });
    try {
      const words = await idlyAwait(Promise.race([session(question.request), silence]));
      return this.#lost ? undefined : words;
    } catch (error) {
      return void this.#giveUp(firstLine(error));
    } finally {
      clearTimeout(timer);
    }
  }

  #giveUp(reason: string): void {
    if (!this.#lost) this.#notices.add(`The GPU was lost (${reason}), so the run went on with the CPU alone.`);
    this.#lost = true;
  }
}
