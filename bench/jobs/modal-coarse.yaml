# A curved cantilever of unit length, bent from 20° to 90°: its three lowest frequencies in the plane, to 1e-3.
parameters:
  count: 1000
  angle: { linear: [20 deg, 90 deg], count: count }
members:
  - curve: { arc: { radius: 1 / angle, center: [0, 1 / angle], angles: [-pi / 2, angle - pi / 2] } }
    start: root
    end: tip
    section: { rigidities: { EI: 1, EA: 1e7, GA: 1e8, mass: 1 } }
    element: { type: simo-reissner, nodes: 5 }
    divisions: 3
plane: xy
supports: { root: fixed }
analysis: modal
outputs: { w1: omega(1), w2: omega(2), w3: omega(3) }
