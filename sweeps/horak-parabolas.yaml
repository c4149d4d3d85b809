# Horák et al., section 4.4: pinned parabolic arches of 10 m span under a crown force, in kN.
# The shallow one snaps at its limit point. The deep one bifurcates at 112.19, before its limit of 122.87, and its
# symmetric path then loops and snaps back.
parameters:
  rise: [0.25, 0.5]
  law: [simple, coupled]
members:
  - curve: { parametric: { x: t, y: rise * (1 - (t / 5)^2), over: { t: [-5, 5] } } }
    start: left
    end: right
    points: { crown: 0.5 }
    material: { E: 1e7, nu: 0.3 }
    section: { rectangle: { d2: 0.2, d3: 0.2 } }
    element: { type: shooting, law: $law }
supports: { left: pinned, right: pinned }
loads:
  - { at: crown, force: [0, -1] }
analysis: { type: path, until: crown.uy <= -2 * rise }
outputs:
  failure: critical(factor)
  snap: limit(factor)
  fork: bifurcation(factor)
  rebound: limit(factor, 2)
series:
  path: { over: path, values: { deflection: -crown.uy } }
