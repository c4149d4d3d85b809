# Pai and Palazotto's cases II to IV: a cantilever at n times its first, second and third buckling load. The higher
# branches are unstable, and their rows say so.
parameters:
  k: [1, 2, 3]
  n: [1.1, 1.5, 2, 3]
  L: 10
  EI: 1e7 * 0.1 * 0.01^3 / 12
  P: n * (2 * k - 1)^2 * pi^2 * EI / (4 * L^2)
members:
  - curve: { line: { from: [0, 0], to: [L, 0] } }
    start: root
    end: tip
    section: { rigidities: { EA: 1e4, EI: EI } }
    element: { type: shooting3d, steps: 64 }
plane: xy
supports: { root: fixed }
loads:
  - { at: tip, force: [-P, 0] }
analysis: { type: static, branch: { at: k, toward: tip.uy } }
outputs: { ux: tip.ux, uy: tip.uy, rz: tip.rz, rootMoment: root.Mz, isStable: stable }
series:
  shape: { over: s, count: 81, values: { x: x, y: y } }
