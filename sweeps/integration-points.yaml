# Each Gauss point past the second adds a shear constraint that a thin beam should not have, up to two, unless the
# element's shear is linear anyway. One point leaves a motion without stiffness: try --set "points=[1, 2]".
name: integration-points
parameters:
  element: [s3-3v, s3-3c, cbli3]
  points: [2, 3, 4, 5, 6, 8, 10]
  slenderness: { log: [10, 1e4], count: 7 }
  R: 5
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: 2.1e11, nu: 0.3 }
    section: { circle: { d: R / slenderness } }
    element: { type: $element, gauss: points }
    divisions: 8
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 10] }
outputs:
  ratio: tip.uz / reference(tip.uz)
  spurious: spuriousConstraints
