// Pointwise kernels in double-single arithmetic, straight from grids: what all cases or points share is sent once.
import type { Pointwise } from '../../../kernels/language/pointwise.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import {
  FIELD_SIZE,
  INSTRUCTION_SIZE,
  PAIRED_HEADER,
  pairedInstructions,
  printInterpreter,
} from '../../../kernels/targets/wgsl-interpreter.ts';
import { type Grid, zeros } from '../../base/grid.ts';
import { widest } from '../packing.ts';
import type { Plan } from './device.ts';
import { MOST_PASSES, sliceFor } from './launcher.ts';

const OPERATIONS_PER_INSTRUCTION = 50;

const programs = new Map<Pointwise['kernel'], number[] | undefined>();

/** Nothing if the kernel is beyond the interpreter. */
export function planPaired(
  { kernel, outputs }: Pointwise,
  inputs: readonly Grid[],
  pairing: Pairing,
): Plan<Grid[]> | undefined {
  if (!programs.has(kernel)) programs.set(kernel, pairedInstructions(kernel));
  const instructions = programs.get(kernel);
  const count = (instructions?.length ?? 0) / INSTRUCTION_SIZE;
  if (!instructions || count > MOST_PASSES) return undefined;

  const lanes = widest(inputs);
  const points = inputs.reduce((most, grid) => Math.max(most, grid.points), 1);
  const threads = points * lanes;
  const records = PAIRED_HEADER.size + instructions.length;
  const starts = new Map<Grid, number>();
  let end = records + FIELD_SIZE * inputs.length;
  for (const grid of new Set(inputs)) {
    starts.set(grid, end);
    end += 2 * grid.data.length;
  }

  const data = new Float32Array(end);
  data[PAIRED_HEADER.lanes] = lanes;
  data[PAIRED_HEADER.threads] = threads;
  data[PAIRED_HEADER.instructions] = count;
  data.set(instructions, PAIRED_HEADER.size);
  for (const [i, grid] of inputs.entries()) {
    const steps = [grid.points > 1 ? 2 * grid.lanes : 0, grid.lanes > 1 ? 2 : 0];
    data.set([starts.get(grid) as number, ...steps], records + FIELD_SIZE * i);
  }
  for (const [{ data: values }, start] of starts) {
    for (let i = 0, to = start; i < values.length; i++, to += 2) {
      data[to] = values[i];
      data[to + 1] = values[i] - data[to];
    }
  }

  const words = 2 * outputs * threads;
  return {
    request: {
      ...{ program: `double-single ${pairing}`, source: printInterpreter(pairing), data, dataWords: end, threads },
      slice: sliceFor(count * OPERATIONS_PER_INSTRUCTION),
      resultWords: words,
      fetchedWords: words,
    },
    collect({ buffer, byteOffset }) {
      const floats = new Float32Array(buffer, byteOffset, words);
      return Array.from({ length: outputs }, (_, k) => {
        const grid = zeros(points, lanes);
        for (let i = 0, from = 2 * k * threads; i < threads; i++, from += 2)
          grid.data[i] = floats[from] + floats[from + 1];
        return grid;
      });
    },
  };
}
