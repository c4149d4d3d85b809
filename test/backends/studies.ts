// Small studies that put each element on the GPU.

const arc = (element, more = {}) => ({
  curve: { arc: { radius: 5, angles: [0, 'span deg'] } },
  ...{ start: 'root', end: 'tip', material: { E: 2.1e11, nu: 0.3 }, section: { circle: { d: 'd' } } },
  ...{ element, divisions: 'n', ...more },
});

/** From stocky to far thinner than any real beam, with the geometry swept, and one thickness that must fail. */
export const lockingMap = (elements, member = {}, slenderness = [10, 1e3, 1e4, 1e6, 1e8, -1]) => ({
  parameters: {
    element: elements,
    n: [4, 64],
    span: { linear: [20, 170], count: 6 },
    slenderness,
    d: '5 / slenderness',
  },
  members: [arc('$element', member)],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', force: [0, 0, 10] }],
  outputs: { w: 'tip.uz', turn: 'tip.rx', shear: 'root.Fz', moment: 'root.Mx', energy_: 'energy' },
});

/** A bent cantilever under a tip force, out of its plane too if `spatial`. */
export const bentCantilever = (elements, spatial = false) => ({
  parameters: {
    element: elements,
    n: 4,
    span: [30, 60, 90],
    d: { log: [0.02, 0.2], count: 3 },
    P: '2.1e11 * d ^ 4 / 1000',
  },
  members: [arc('$element')],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', force: ['P', 0, spatial ? 'P' : 0] }],
  analysis: 'static',
  outputs: { u: 'tip.ux', v: 'tip.uy', moment: 'root.Mz', ...(spatial && { w: 'tip.uz' }) },
});

/** 65 cases, so that the last group of lanes is not full. The first has no stiffness, and the last turns by 10π. */
export const ROLL_UP = {
  parameters: { i: { linear: [0, 64], count: 65 } },
  members: [
    {
      ...{ curve: { line: { from: [0, 0], to: [1, 0] } }, start: 'root', end: 'tip', element: 'shooting' },
      section: { rigidities: { EA: 1e4, EI: 'min(i, 1)' } },
    },
  ],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', moment: [0, 0, '10 * pi * i / 64'] }],
  analysis: 'static',
  outputs: { turn: 'tip.rz', u: 'tip.ux' },
};

export const archLimit = (count) => ({
  parameters: { opening: { linear: [200, 230], count } },
  members: [
    {
      curve: { arc: { radius: 1, angles: ['(90 + opening / 2) deg', '(90 - opening / 2) deg'] } },
      ...{ start: 'hinge', end: 'clamp', points: { crown: 0.5 }, section: { rigidities: { EA: 1e6, EI: 1 } } },
      ...{ element: { type: 'shooting', steps: 8 }, divisions: 4 },
    },
  ],
  supports: { hinge: 'pinned', clamp: 'fixed' },
  loads: [{ at: 'crown', force: [0, -1] }],
  analysis: 'path',
  outputs: { load: 'limit(factor)', sag: 'limit(crown.uy)' },
});
