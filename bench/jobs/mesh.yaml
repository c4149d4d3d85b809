# A quarter-circle cantilever of n elements, to see how the cost grows with them.
parameters:
  count: 1000
  n: 10
  element: [cbli3]
  slenderness: { log: [10, 1e3], count: count }
members:
  - curve: { arc: { radius: 1, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: 2e11, nu: 0.3 }
    section: { circle: { d: 1 / slenderness } }
    element: $element
    divisions: n
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 1] }
outputs: { w: tip.uz }
