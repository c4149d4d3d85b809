# A silicon cosine beam for a micromechanical switch, in µm, µN and MPa, pushed through by a guided shuttle.
# It is bistable where the force needed turns negative: `release` is then the force that switches it back.
parameters:
  span: 3000
  thickness: 6
  depth: 100
  Q: [1.5, 2, 2.5, 3, 4, 6, 8, 10]
  rise: Q * thickness
members:
  - curve: { parametric: { x: span * t, y: rise * sin(pi * t)^2, over: { t: [0, 1] } } }
    start: left
    end: right
    points: { shuttle: 0.5 }
    # A high beam buckles between the shuttle and its ends. A perfect one would stay on an unstable path instead.
    imperfection: [0, 1e-3 * thickness * sin(2 * pi * s)^2]
    material: { E: 169e3, nu: 0.28 }
    section: { rectangle: { d2: thickness, d3: depth } }
    element: shooting
supports:
  left: fixed
  right: fixed
  shuttle: { ux: 0, uy: -rise, rz: 0 }
analysis: { type: path, until: factor >= 1.95 }
outputs:
  actuation: highest(-shuttle.Fy)
  release: -lowest(-shuttle.Fy)
  # Shallow-beam theory gives 740 for a high beam.
  coefficient: actuation * span^3 / (169e3 * depth * thickness^3 / 12 * rise)
series:
  stroke: { over: path, count: 60, values: { travel: -shuttle.uy, force: -shuttle.Fy } }
