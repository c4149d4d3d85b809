# Horák et al., table 4: the limit load of a 215° arch, clamped and hinged, as P R² / EI.
# Two elements, with the paper's scheme and the default one. Both tend to 8.9729495.
parameters:
  scheme: [midpoint, high-order]
  steps: [10, 20, 40, 80, 160, 320, 640]
members:
  - curve: { arc: { radius: 100, angles: [-17.5 deg, 197.5 deg] } }
    start: clamp
    end: hinge
    points: { crown: 0.5 }
    section: { rigidities: { EA: 1e8, EI: 1e6 } }
    element: { type: shooting, scheme: $scheme, steps: steps }
    divisions: 2
supports: { clamp: fixed, hinge: pinned }
loads:
  - { at: crown, force: [0, -100] }
analysis: path
outputs:
  load: limit(factor)
  sway: limit(crown.ux)
  drop: limit(crown.uy)
  miss: error(load)
