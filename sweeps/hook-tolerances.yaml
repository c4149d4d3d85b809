# How much does the deflection of a quarter-circle wire spring scatter in production, and which tolerance is to blame?
# Deflection goes as R^3 / (E d^4), so its relative scatter is about that of 4 d, 3 R and E together:
# 4.0%, 1.7% and 2.0%, which make 4.8%, with 70% of the variance from the wire's diameter. Units: N and mm.
parameters:
  d: { normal: [2, 0.02] }
  R: { uniform: [49.5, 50.5] }
  E: { logNormal: [206000, 4120] }
  P: 2
  allowed: 2.0
sampling: { method: saltelli, count: 1024 }
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: E, nu: 0.3 }
    section: { circle: { d: d } }
    element: cbli3
    divisions: 4
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, P] }
outputs:
  w: tip.uz
summary:
  scatter:
    values:
      mean: mean(w)
      variation: stdev(w) / mean(w)
      p01: quantile(w, 0.01)
      p99: quantile(w, 0.99)
      accepted: count(w <= allowed) / count
