# Job L with the element at its default rule, which takes the general solver. Deflection to 1e-4.
name: job-l-general
parameters:
  count: 1000000
  slenderness: { log: [10, 1e4], count: count }
members:
  - curve: { arc: { radius: 1, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: 2e11, nu: 0.3 }
    section: { circle: { d: 1 / slenderness } }
    element: cbli3
    divisions: 5
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 1] }
outputs:
  w: tip.uz
