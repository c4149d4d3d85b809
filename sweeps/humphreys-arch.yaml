# Humphreys' shallow arch under a step pressure p, as a multiple of E (h / R)²: the pressure that snaps it, against how long
# it is watched. Snapping is not monotone in load: in 20 ms it snaps at 0.19, and not at 0.195. Units: lb, in and s.
name: humphreys-arch
parameters:
  window: [0.003, 0.004, 0.005, 0.0075, 0.01]
  R: 67.115
members:
  - curve: { arc: { radius: R, angles: [105 deg, 90 deg] } }
    start: foot
    end: crown
    material: { E: 1e7, nu: 0.2, density: 2.44e-4 }
    section: { rectangle: { d2: 1, d3: 1 }, shearFactor: 5 / 6 }
    element: { type: simo-reissner, nodes: 5 }
    divisions: 2
plane: xy
# Half the arch, which keeps it symmetric.
supports: { foot: pinned, crown: [ux, rz] }
loads:
  - { distributed: [0, -1e7 / R^2], axes: local }
analysis: { type: dynamic-buckling, duration: window, step: 2e-5, watch: crown.uy, exceeds: 2.5, between: [0.16, 0.26] }
outputs:
  snapPressure: critical(factor)
series:
  snapping: { over: time, count: 101, values: { deflection: -crown.uy } }
plots:
  boundary: { x: window, y: snapPressure }
