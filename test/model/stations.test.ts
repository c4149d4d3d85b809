// The kernel that writes the elements' geometry.
import { expect, test } from 'vitest';
import { type Block, laneStart } from '../../src/backends/backend.ts';
import { WasmBackend } from '../../src/backends/wasm.ts';
import { at } from '../../src/base/grid.ts';
import { Batch } from '../../src/model/batch.ts';
import { discretisationOf } from '../../src/model/discretisation.ts';
import { reversalsOf } from '../../src/model/line-loads.ts';
import { buildModel } from '../../src/model/model.ts';
import { Verdicts } from '../../src/system/job.ts';
import { mixedSystem } from '../../src/system/members.ts';
import { solve, studyOf } from '../solve.ts';

const backend = new WasmBackend();
const ANGLES = [3.5, 4, 4.5, 5, 6];
const CIRCLES = {
  arc: { arc: { radius: 2, angles: [0, 'angle'] } },
  through: { arc: { through: [0, 'angle / 2', 'angle'].map((t) => [`2 * cos(${t})`, `2 * sin(${t})`]) } },
  // Its variable runs unevenly, so that its arc length has to be inverted.
  parametric: {
    parametric: { x: '2 * cos(angle * log(t))', y: '2 * sin(angle * log(t))', over: { t: [1, 'exp(1)'] } },
  },
};

const ring = (curve, more = {}) => ({
  parameters: { angle: ANGLES },
  members: [{ curve, start: 'root', end: 'tip', section: { rigidities: { EI: 1, GJ: 1 } }, ...more }],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', force: [0, 1] }],
  analysis: 'linear',
  outputs: { v: 'tip.uy' },
});

function jobOf(input) {
  const study = studyOf(input);
  const [variant, { values }] = [study.variant(0), study.cases(0, study.size)];
  const batch = new Batch(study.size, (name) => values.get(name), backend);
  const [model, wanted] = [buildModel(variant, batch, 'in-plane'), { expressions: [], series: [] }];
  return { model, backend, discretisation: discretisationOf(variant, batch), verdicts: new Verdicts(), wanted };
}

test.each(Object.entries(CIRCLES))(
  '%s: the block is empty until it is prepared, and then holds a circle',
  (_, curve) => {
    const [group] = mixedSystem(jobOf(ring(curve, { element: 'shooting', divisions: 3 }))).groups;
    const block = group.unprepared.geometryFields as Block;
    expect(block.data.every((value) => value === 0)).toBe(true);
    expect(group.arguments.geometryFields).toBe(block);
    for (const [lane, angle] of ANGLES.entries()) {
      const turns: number[] = [];
      for (let station = 0; station < group.stationCount; station++) {
        const [, x, tx, y, ty] = [0, 1, 2, 3, 4].map((i) => block.data[laneStart(block, lane) + 4 * (5 * station + i)]);
        // From the start, in units of the length.
        expect(Math.hypot(x - (ty - 1) / angle, y + tx / angle)).toBeLessThan(1e-14);
        turns.push((Math.PI + Math.atan2(tx, -ty)) / angle);
      }
      for (const node of [1 / 3, 2 / 3, 1]) expect(turns.some((s) => Math.abs(s - node) < 1e-13)).toBe(true);
    }
  },
);

test.each(Object.entries(CIRCLES))('%s: a load per length of x kinks where the curve turns back', (_, curve) => {
  const study = { ...ring(curve, { element: 'shooting' }), loads: [{ distributed: [0, 1], per: 'x' }] };
  const reversals = reversalsOf(jobOf(study).model.members[0]);
  for (const [lane, angle] of ANGLES.entries()) {
    const inner = reversals.map((s) => at(s, 0, lane)).filter((s) => s > 1e-12);
    expect(inner).toEqual([expect.closeTo(Math.PI / angle, 12)]);
  }
});

test.each(['auto', 'shooting3d', 'simo-reissner'])(
  '%s: a formula with no value at a station fails its own case',
  (element) => {
    const { rows } = solve(ring(CIRCLES.arc, { element, twist: 'sqrt((s - 0.5)^2 + 0.1 * (5.5 - angle))' }));
    expect(rows.map(({ status }) => status === 'failed')).toEqual([false, false, false, false, true]);
    expect(rows[4].message).toMatch(/"sqrt.*" is not a number/);
  },
);
