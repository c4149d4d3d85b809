// WGSL in f32. Two bindings serve any number of arguments.
import type { Kernel } from '../language/graph.ts';
import { HEADER, printThread, type ShaderDialect, withinSingle } from './shader.ts';

export const WORKGROUP = 64;
/**
 * Outputs are stored exclusive-or this, a NaN that no operation gives. A cleared buffer then reads as "not written", so
 * outputs need not be sent to the device to keep what a kernel leaves alone.
 */
export const UNWRITTEN = 0x7fa5a5a5;
/** This word of `results` is set when a kernel reads an output that it has not written. */
export const MISSED = 0;

/** A module whose `body` runs once for each `thread` of a dispatch. */
export function wgslModule(helpers: string, body: string): string {
  return `@group(0) @binding(0) var<storage, read> data: array<f32>;
@group(0) @binding(1) var<storage, read_write> results: array<u32>;
${helpers}
@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) invocation: vec3u, @builtin(num_workgroups) groups: vec3u) {
let thread = i32(data[${HEADER.firstThread}]) + i32(invocation.x);
if (thread >= i32(data[${HEADER.endThread}])) { return; }
${body}
}`;
}

const OUTPUTS = `
fn recall(place: i32) -> f32 {
  let word = results[place];
  if (word == 0u) { results[${MISSED}] = 1u; }
  return bitcast<f32>(word ^ ${UNWRITTEN}u);
}
fn put(place: i32, value: f32) { results[place] = bitcast<u32>(value) ^ ${UNWRITTEN}u; }`;

export const WGSL: ShaderDialect = {
  literal: ({ type, value }) => (type === 'index' ? `(${value}i)` : `(${withinSingle(value).toExponential(8)}f)`),
  whole: (place) => `i32(data[${place}])`,
  quotient: (a, b) => `${a} / ${b}`,
  constant: (name, value) => `let ${name} = ${value};`,
  variable: (name, value) => `var ${name} = ${value};`,
  choose: (mask, ifTrue, ifFalse) => `select(${ifFalse}, ${ifTrue}, ${mask})`,
  call: (operation, argument) => `${operation}(${argument})`,
  repeat: (counter, count, body) => `for (var ${counter} = 0i; ${counter} < ${count}; ${counter}++) {\n${body}\n}`,
  guard: (mask, body) => `if (${mask}) {\n${body}\n}`,
  readOutput: (place) => `recall(${place})`,
  writeOutput: (place, value) => `put(${place}, ${value});`,
};

export const printWgsl = (kernel: Kernel): string => wgslModule(OUTPUTS, printThread(kernel, WGSL));
