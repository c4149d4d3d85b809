# Pan and Liu's curved cantilevers: frequencies in the plane, in Hz, with their cubic element. With four Gauss points, as in
# the paper, it locks a little; with three it does not. Units: N, m, kg and s.
name: pan-frequencies
parameters:
  R: [6, 10]
  degrees: [30, 60]
  points: [3, 4]
  n: [4, 8, 16]
members:
  - curve: { arc: { radius: R, center: [0, R], angles: [-90 deg, (degrees - 90) deg] } }
    start: root
    end: tip
    material: { E: 68.952e9, nu: 0.3, density: 2766.7 }
    section: { rectangle: { d2: 0.04, d3: 0.002 }, shearFactor: 5 / 6 }
    element: { type: lagrange, gauss: points }
    divisions: n
plane: xy
supports: { root: fixed }
analysis: modal
outputs:
  f1: frequency(1)
  f2: frequency(2)
  f3: frequency(3)
  f7: frequency(7)
  miss: error(f3)
series:
  second: { over: s, mode: 2, values: { ux: ux, uy: uy } }
plots:
  locking:
    x: { column: n, scale: log }
    y: { column: miss, scale: log, label: error of the third frequency }
    color: points
    facet: [R, degrees]
