// A worker's side of the GPU. It waits for each answer, so an analysis calls the device as it calls the CPU.
import { receiveMessageOnPort } from 'node:worker_threads';
import type { Kernel } from '../../../kernels/language/graph.ts';
import type { Grid } from '../../base/grid.ts';
import type { Accelerator, Arguments, Backend, Block, Cycle, Estimated, Hints, Stage } from '../backend.ts';
import { CyclePlanner } from './cycle.ts';
import type { Answer, GpuLink, Question } from './device.ts';
import { Launcher, type Refusal } from './launcher.ts';
import { StagePlanner } from './stages.ts';

class RemoteGpu implements Accelerator {
  lost = false;
  isSetAside = false;
  readonly #link: GpuLink;
  readonly #cpu: Backend;
  readonly #launchers = new Map<Kernel, Launcher>();
  readonly #cycles: CyclePlanner | undefined;
  readonly #stages: StagePlanner | undefined;
  readonly #told = new Set<string>();

  constructor(link: GpuLink, cpu: Backend) {
    this.#link = link;
    this.#cpu = cpu;
    this.#cycles = link.pairing && new CyclePlanner(link.pairing, link.mostWords);
    this.#stages = link.pairing && new StagePlanner(link.pairing, link.mostWords);
  }

  run(kernel: Kernel, lanes: number, items: number, args: Arguments, hints: Hints = {}): boolean {
    let waiting = hints.meanwhile;
    const meanwhile = (): void => {
      const work = waiting;
      waiting = undefined;
      work?.();
    };
    const done = this.#launch(kernel, lanes, items, args, { changing: hints.changing, meanwhile });
    meanwhile();
    if (!done) this.#cpu.run(kernel, lanes, items, args);
    return done;
  }

  stages(stages: readonly Stage[], lanes: number, answers: Block, meanwhile: () => void): Estimated | undefined {
    if (!this.#stages) return void this.#refuse({ obstacle: 'needs more than f32' });
    const plan = this.#stages.plan(stages, lanes, answers);
    const words = plan && this.#ask({ request: plan.request }, meanwhile);
    return words && plan.collect(words);
  }

  cycle(cycle: Cycle, meanwhile: () => void): Grid | undefined {
    const plan = this.#cycles?.plan(cycle);
    const words = plan && this.#ask({ request: plan.request }, meanwhile);
    return words && plan.collect(words);
  }

  without(work: () => void): void {
    this.isSetAside = true;
    try {
      work();
    } finally {
      this.isSetAside = false;
    }
  }

  distrust(reason: string): void {
    this.#ask({ distrust: reason });
  }

  #launch(kernel: Kernel, lanes: number, items: number, args: Arguments, hints: Hints): boolean {
    const launcher = this.#launchers.get(kernel) ?? new Launcher(kernel, this.#link);
    this.#launchers.set(kernel, launcher);
    while (!this.lost) {
      const plan = launcher.plan(lanes, items, args, hints.changing);
      if (!plan) return true;
      if ('obstacle' in plan) return this.#refuse(plan);
      const words = this.#ask({ request: plan.request }, hints.meanwhile);
      if (words && plan.collect(words)) return true;
    }
    return false;
  }

  #refuse({ obstacle }: Refusal): false {
    if (!this.#told.has(obstacle)) {
      this.#ask({
        notice: `Some cases ran on the CPU, because this GPU back end cannot run a kernel that ${obstacle}.`,
      });
    }
    this.#told.add(obstacle);
    return false;
  }

  #ask(question: Question, meanwhile?: () => void): Uint32Array | undefined {
    const { port, signal } = this.#link;
    Atomics.store(signal, 0, 0);
    port.postMessage(question, 'request' in question ? [question.request.data.buffer] : []);
    let answer: Answer;
    try {
      meanwhile?.();
    } finally {
      // Even after an error, or this answer would be taken for the next one.
      while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
      answer = receiveMessageOnPort(port)?.message ?? { lost: true };
    }
    this.lost ||= answer.lost;
    return answer.words;
  }
}

/** Gives a CPU back end an accelerator, for as long as the device lasts. */
export function accelerate(cpu: Backend, link: GpuLink): Backend {
  const gpu = new RemoteGpu(link, cpu);
  return Object.defineProperty(cpu, 'accelerator', { get: () => (gpu.lost || gpu.isSetAside ? undefined : gpu) });
}
