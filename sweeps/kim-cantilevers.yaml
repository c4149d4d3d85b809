# Kim, Min, Kim and Moon: a circular and a spiral cantilever, each a quarter turn, with a force across the plane.
# The series shows the shear force as rigidity times strain. It should be 10 everywhere.
name: kim-cantilevers
parameters:
  axis: [circle, spiral, reversed]
  element: [s3-3v, s3-2v, s3-3c]
  n: [1, 2, 4, 8, 9, 16, 32]
  d: 0.05
  points: if(element == 's3-2v', 2, 3)
  first: if(axis == 'spiral', 5 - pi / 2, 5)
  growth: if(axis == 'circle', 0, if(axis == 'spiral', 1, -1))
members:
  - curve:
      parametric:
        x: (first + growth * t) * cos(t)
        y: (first + growth * t) * sin(t)
        over: { t: [0, 90 deg] }
    start: root
    end: tip
    material: { E: 2.1e11, nu: 0.3 }
    section: { circle: { d: d } }
    element: { type: $element, gauss: points, recovery: strain }
    divisions: n
    spacing: parameter
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 10] }
outputs:
  w: tip.uz
  twist: tip.r1
  bend: tip.r2
  ratio: w / reference(w)
  spurious: spuriousConstraints
series:
  shear: { over: s, at: gauss, values: { V3: V3 } }
