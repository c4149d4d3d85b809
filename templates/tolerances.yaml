# How scatter in sizes and material spreads into the result, and which matters most
# Use any consistent units. These are newtons and metres.

parameters:                             # all distributions are drawn together, as one axis
  R: { normal: [0.5, 0.005] }           # mean and standard deviation
  d: { uniform: [0.0195, 0.0205] }
  E: { logNormal: [2.1e11, 6e9] }

sampling: { method: saltelli, count: 256, seed: 1 }   # sobol, lhs or random if you need no sensitivities

members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: E, nu: 0.3 }
    section: { circle: { d: d } }
    element: cbli3
    divisions: 4

supports: { root: fixed }

loads:
  - { at: tip, force: [0, 0, -100] }

outputs:
  deflection: -tip.uz

summary:                                # a table across the cases
  spread:
    values:
      average: mean(deflection)
      p99: quantile(deflection, 0.99)
