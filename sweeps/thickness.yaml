# Down to the thin limit, far past where an assembled stiffness would have lost every digit.
# The sound elements level off; s3-3v goes on falling with the square of the thickness.
name: thickness
parameters:
  element: [s3-3v, s3-2v, s3-3c, cbli3]
  n: [4, 64]
  slenderness: { log: [10, 1e8], count: 29 }
  R: 5
  d: R / slenderness
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: 2.1e11, nu: 0.3 }
    section: { circle: { d: d } }
    element: $element
    divisions: n
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 10] }
outputs:
  ratio: tip.uz / reference(tip.uz)
  rootForce: root.Fz
  rootMx: root.Mx
  rootMy: root.My
