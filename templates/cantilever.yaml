# A curved cantilever: deflection and stress against its size
# Use any consistent units. These are newtons and metres.

parameters:                             # a list or a range is an axis, and every combination is a case
  R: { linear: [1, 3], count: 9 }
  d: [0.04, 0.05, 0.06, 0.08]
  P: 500                                # a constant; change it for one run with --set P=800

members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }   # any number may be an expression
    start: root                         # names for the two ends
    end: tip
    material: { E: 2.1e11, nu: 0.3 }
    section: { circle: { d: d } }       # or tube, rectangle, box, i, rigidities
    element: cbli3                      # for loads across the plane; leave it out to have one chosen
    divisions: 8

supports: { root: fixed }               # or pinned, or a list such as [ux, uy]

loads:
  - { at: tip, force: [0, 0, -P] }

analysis: linear                        # or static, for large displacements

outputs:                                # a column each in results.csv
  deflection: -tip.uz
  peakStress: maxAlong(stress)

series:                                 # curves along the member, for each case
  along: { over: s, count: 25, values: { uz: uz, bending: M2, torsion: T } }
