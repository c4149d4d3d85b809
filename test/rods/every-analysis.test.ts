// Every element in every analysis: a cantilever's closed form, or a refusal that names the elements that can.
import { describe, expect, test } from 'vitest';
import { ANALYSES } from '../../kernels/elements/element.ts';
import { ELEMENTS } from '../../kernels/elements/index.ts';
import { solveOne } from '../solve.ts';

const OMEGA = 1.8751040687 ** 2;
/** So slow that the rod follows its load. */
const SLOWLY = { duration: 400, step: 20 };
const RAMP = 'sin(pi * time / 800)^2';

/** L = EI = 1 and a mass of 1 per length. `across` is the tip's deflection under the side load. */
const PROBLEMS = {
  linear: { side: 1, output: 'across', value: 1 / 3 },
  // Under an axial thrust k², the deflection per side load is (tan k − k) / k³.
  static: { side: 1e-3, thrust: 1, output: '1e3 * across', value: Math.tan(1) - 1 },
  path: { thrust: 1, output: 'bifurcation(factor)', value: Math.PI ** 2 / 4 },
  buckling: { thrust: 1, output: 'buckling(1)', value: Math.PI ** 2 / 4 },
  modal: { output: 'omega(1)', value: OMEGA },
  transient: { side: 0.03, history: RAMP, options: SLOWLY, output: 'across', value: 0.01 },
  'dynamic-buckling': {
    side: 0.03,
    history: RAMP,
    options: { ...SLOWLY, watch: 'tip.uy', between: [1, 3], exceeds: 0.02 },
    output: 'critical(factor)',
    value: 2,
  },
};

const LINEAR_ONLY = ['s3-3v', 's3-2v', 's3-3c', 'cbli3'];
const STATICS_ONLY = ['shooting', 'shooting3d'];
const has = (element, type) =>
  LINEAR_ONLY.includes(element) ? type === 'linear' : !STATICS_ONLY.includes(element) || ANALYSES.indexOf(type) < 4;

function cantilever(element, type) {
  const { side = 0, thrust = 0, history, options, output } = PROBLEMS[type];
  const grillage = LINEAR_ONLY.includes(element);
  return {
    members: [
      {
        curve: { line: { from: [0, 0], to: [1, 0] } },
        start: 'root',
        end: 'tip',
        section: { rigidities: { EI: 1, GJ: 1, EA: 1e6, GA: 1e6, mass: 1 } },
        element,
        divisions: 16,
      },
    ],
    ...(!grillage && { plane: 'xy' }),
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force: grillage ? [0, 0, side] : [-thrust, side], ...(history && { history }) }],
    analysis: { type, ...options },
    outputs: { result: output.replace('across', grillage ? 'tip.uz' : 'tip.uy') },
  };
}

describe.each([...ELEMENTS.map(({ name }) => name), 'auto'])('%s', (element) => {
  test.each(ANALYSES)('%s', (type) => {
    if (!has(element, type)) {
      expect(() => solveOne(cantilever(element, type))).toThrow(`${element} has no ${type} analysis. Use auto, `);
      return;
    }
    const { status, message, result } = solveOne(cantilever(element, type));
    expect(status, message).toBe('ok');
    // Sixteen elements of second order are good to a few parts in a thousand.
    expect(Math.abs(result / PROBLEMS[type].value - 1)).toBeLessThan(4e-3);
  });
});
