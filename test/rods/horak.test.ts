// Tables 1 to 3 of Horák, La Malfa Ribolla and Jirásek. The further digits come from an independent integration of the
// rod's equations, and from an independent implementation of the paper's scheme.
import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { expectNear } from './near.ts';

describe('table 1: stiffness of a clamped arch of 315°', () => {
  const halfArch = (element, { divisions = 8, shearFactor = 1, steps = 16 } = {}) => ({
    parameters: { steps },
    members: [
      {
        curve: { arc: { radius: 2.935, angles: ['247.5 deg', '90 deg'] } },
        start: 'support',
        end: 'crown',
        material: { E: 1.05e7, nu: 0.3 },
        section: { rectangle: { d2: 0.125, d3: 1.2 }, shearFactor },
        element: { steps: 'steps', ...element },
        divisions,
      },
    ],
    plane: 'xy',
    supports: { support: 'fixed', crown: ['ux', 'rz'] },
    loads: [{ at: 'crown', force: [0, -0.5] }],
    outputs: { stiffness: '-1 / crown.uy' },
  });

  test.each([
    [{ type: 'shooting' }, 1, 943.7325579],
    [{ type: 'shooting', law: 'coupled' }, 1, 944.1316914],
    [{ type: 'shooting3d' }, 1, 941.1127741],
    [{ type: 'shooting3d' }, 5 / 6, 940.5905682],
  ])('%j with a shear factor of %d', (element, shearFactor, stiffness) => {
    expectNear(solveOne(halfArch(element, { shearFactor })).stiffness, stiffness, 1e-7);
  });

  test.each([
    [1, 4, [632.0061401, 839.3673964, 915.2291119, 936.4381835, 941.8981203, 943.2732657, 943.6176921]],
    [2, 2, [633.3332544, 839.8245881, 915.3548219, 936.4704077, 941.9062276, 943.2752958, 943.6181998]],
  ])("the paper's scheme on %i elements", (divisions, first, expected) => {
    const steps = expected.map((_, i) => first * 2 ** i);
    const { rows } = solve(halfArch({ type: 'shooting', scheme: 'midpoint' }, { divisions, steps }));
    for (const [i, row] of rows.entries()) expectNear(row.stiffness, expected[i], 1e-7);
  });
});

describe('tables 2 and 3: a cut ring unfolded by an end moment', () => {
  const ring = (element, parameters, divisions = 8) => ({
    parameters: { steps: 64, ...parameters },
    members: [
      {
        curve: { arc: { radius: 1, center: [0, 1], angles: ['-90 deg', '270 deg'] } },
        start: 'root',
        end: 'tip',
        material: { E: 1, nu: 0.3 },
        section: { rectangle: { d2: 0.4, d3: 1 } },
        element: { type: 'shooting', steps: 'steps', ...element },
        divisions,
      },
    ],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', moment: [0, 0, '-0.005387772282437127 * multiple'] }],
    analysis: 'static',
    outputs: { ux: 'tip.ux', uy: 'tip.uy' },
    series: { shape: { over: 's', count: 3, values: { w: 'uy' } } },
  });
  const middles = (study) => solve(study).series.shape.filter(({ s }) => s === 0.5);

  test('the tips by both laws, and the distance between them', () => {
    const tips = {
      coupled: [
        [-1.185618098, 0.8614019701],
        [-0.9743639987, 2.998784038],
        [1.457587432, 4.485992842],
        [4.704041822, 3.417686437],
        [6.198554378, 0],
        [4.678421442, -3.399072142],
        [1.441753166, -4.437259984],
        [-0.9585297332, -2.95005118],
        [-1.159997718, -0.8427876747],
        [0, 0],
      ],
      simple: [
        [-1.196731216, 0.8812577852],
        [-0.9512058377, 3.060539969],
        [1.570226465, 4.533932144],
        [4.868564906, 3.349845174],
        [6.278878841, -0.2014150315],
        [4.579532922, -3.604355406],
        [1.237960546, -4.485897129],
        [-1.083126189, -2.830540075],
        [-1.110901494, -0.71298989],
        [0.1253581719, -0.008050809401],
      ],
    };
    const distances = [
      0.02275422556, 0.06595525371, 0.1224162099, 0.1779614624, 0.2168410345, 0.2278599528, 0.2095161186, 0.1726475623,
      0.1387728509, 0.1256164273,
    ];
    const [coupled, simple] = Object.entries(tips).map(([law, expected]) => {
      const { rows } = solve(ring({ law }, { multiple: { linear: [0.2, 2], count: 10 } }));
      for (const [i, { ux, uy }] of rows.entries())
        expectNear([ux, uy], expected[i], 1e-7, expected[i][0] === 0 ? 1 : 0);
      return rows;
    });
    for (const [i, distance] of distances.entries()) {
      expectNear(Math.hypot(coupled[i].ux - simple[i].ux, coupled[i].uy - simple[i].uy), distance, 1e-6);
    }
  });

  test('the middle of the ring', () => {
    expectNear(
      middles(ring({ law: 'coupled' }, { multiple: [1, 2] })).map(({ w }) => w),
      [-2, -3.946122277],
      1e-7,
    );
  });

  test.each([
    [
      1,
      [
        -2.221441469, -2.052344306, -2.012909086, -2.003216378, -2.000803416, -2.000200812, -2.0000502, -2.00001255,
        -2.000003137, -2.000000784,
      ],
    ],
    [
      2,
      [
        -4.383039834, -4.049400793, -3.971592692, -3.952468388, -3.947707467, -3.946518491, -3.946221325, -3.946147039,
        -3.946128468, -3.946123825,
      ],
    ],
  ])("the middle by the paper's scheme at %i times the unfolding moment", (multiple, expected) => {
    const rows = middles(
      ring({ law: 'coupled', scheme: 'midpoint' }, { multiple, steps: expected.map((_, i) => 4 * 2 ** i) }, 1),
    );
    expect(rows).toHaveLength(expected.length);
    for (const [i, { w }] of rows.entries()) expectNear(w, expected[i], 1e-7);
  });
});
