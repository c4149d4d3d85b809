# Horák et al., tables 2 and 3: a thick cut ring, unfolded by an end moment and rolled up the other way.
# With the coupled law it is straight at a moment of 1, and closes again at 2.
parameters:
  law: [simple, coupled]
  moment: { linear: [0.2, 2], count: 10 }
  h: 0.4
  straightening: 1.010207303 * h^3 / 12
members:
  - curve: { arc: { radius: 1, center: [0, 1], angles: [-90 deg, 270 deg] } }
    start: root
    end: tip
    points: { middle: 0.5 }
    material: { E: 1, nu: 0.3 }
    section: { rectangle: { d2: h, d3: 1 } }
    element: { type: shooting, law: $law }
supports: { root: fixed }
loads:
  - { at: tip, moment: [0, 0, -moment * straightening] }
analysis: static
outputs: { tipX: tip.x, tipY: tip.y, drop: middle.uy }
series:
  shape: { over: s, count: 49, values: { x: x, y: y } }
