# Pai and Palazotto's case VII: a half ring pulled open by a tip force of n EI / R².
parameters:
  n: [0.1, 0.25, 0.5, 1, 2, 4]
  R: 5
  EI: 1e7 / 4 / 12^3 / 12
members:
  - curve: { arc: { radius: R, center: [0, R], angles: [-90 deg, 90 deg] } }
    start: root
    end: tip
    section: { rigidities: { EA: 1e7 / 48, EI: EI } }
    element: { type: shooting3d, steps: 32 }
plane: xy
supports: { root: fixed }
loads:
  - { at: tip, force: [n * EI / R^2, 0] }
analysis: static
outputs: { ux: tip.ux, uy: tip.uy, rz: tip.rz, rootMoment: root.Mz }
series:
  shape: { over: s, count: 81, values: { x: x, y: y } }
