cases: metals.csv
parameters:
  element: [shooting, steady]
  d: [0.01, 0, 0.02]
plane: xy
members:
  - curve: { line: { from: [0, 0], to: [2, 0] } }
    start: root
    end: tip
    material: { E: E, nu: 0.3 }
    section: { circle: { d: d } }
    element: $element
    divisions: 2
supports: { root: fixed }
loads: [{ at: tip, moment: [0, 0, 3] }]
outputs:
  turn: tip.rz
series:
  shape: { over: s, count: 2, values: { turned: rz } }
summary:
  worst: { by: [metal], values: { most: max(turn) } }
