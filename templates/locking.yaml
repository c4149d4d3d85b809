# Which elements lock, and how fast they converge

parameters:
  R: 5
  slenderness: { log: [10, 1e5], count: 17 }   # evenly spaced in its logarithm
  d: R / slenderness                           # derived from the others
  element: [s3-3v, s3-2v, s3-3c, cbli3]        # words are put in as $element
  n: [1, 2, 4, 8, 16]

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
  ratio: tip.uz / reference(tip.uz)     # 1 is exact; a locked element tends to 0
  error: error(tip.uz)                  # the report fits the rate at which this falls with n

plots:                                  # each is also written as an SVG file
  locking: { x: slenderness, y: ratio, color: element, at: { n: 4 } }
