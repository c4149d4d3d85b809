# How fast does each element converge? A quarter-circle cantilever under a tip force across its plane, against
# Castigliano's closed form. The summary fits the slope of the error on logarithmic axes.
parameters:
  R: 5
  EI: 1000
  GJ: 800
  GA: 1e5
  element: [s3-2v, s3-3c, cbli3]
  n: [4, 8, 16, 32]
  exact: R^3 * (pi / (4 * EI) + (3 * pi / 4 - 2) / GJ) + pi * R / (2 * GA)
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    section: { rigidities: { EI: EI, GJ: GJ, GA: GA } }
    element: $element
    divisions: n
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 1] }
outputs:
  miss: abs(tip.uz / exact - 1)
summary:
  rates:
    by: [element]
    values:
      order: -slope(miss, n)
      finest: min(miss)
