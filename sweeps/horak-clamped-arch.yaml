# Horák et al., table 1: the stiffness of a clamped 315° arch under a crown force, in pounds and inches.
# The paper's scheme is of second order, the default one of fourth. Both tend to 943.7326.
parameters:
  scheme: [midpoint, high-order]
  steps: [4, 8, 16, 32, 64, 128, 256]
members:
  # Half of the arch, as one element.
  - curve: { arc: { radius: 2.935, angles: [-67.5 deg, 90 deg] } }
    start: foot
    end: crown
    material: { E: 1.05e7, nu: 0.3 }
    section: { rectangle: { d2: 0.125, d3: 1.2 } }
    element: { type: shooting, scheme: $scheme, steps: steps }
    divisions: 1
supports: { foot: fixed, crown: [ux, rz] }
loads:
  - { at: crown, force: [0, -0.5] }
analysis: linear
outputs:
  stiffness: -1 / crown.uy
  miss: error(stiffness)
