# Pai and Palazotto's cases I, V and VI: a cantilever rolled up by an end moment, bent by a tip force, and bent by a
# uniform load. Units are pounds and inches.
parameters:
  load:
    choices:
      end-moment: { at: tip, moment: [0, 0, n * 2 * pi * EI / L] }
      tip-force: { at: tip, force: [0, n * pi^2 * EI / (4 * L^2)] }
      uniform: { distributed: [0, n * EI / L^3] }
  n: [0.25, 0.5, 1, 2]
  L: 10
  EI: 1e7 * 0.1 * 0.01^3 / 12
members:
  - curve: { line: { from: [0, 0], to: [L, 0] } }
    start: root
    end: tip
    section: { rigidities: { EA: 1e4, EI: EI } }
    element: { type: shooting3d, steps: 32 }
plane: xy
supports: { root: fixed }
loads: [$load]
analysis: static
outputs: { ux: tip.ux, uy: tip.uy, rz: tip.rz, rootMoment: root.Mz }
series:
  shape: { over: s, count: 81, values: { x: x, y: y } }
