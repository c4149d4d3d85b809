# How far does a carbon box spar twist as it bends, for each ply angle, and what does that cost in stiffness and stress?
# The top and bottom have their fibres the same way when seen from above. As angles are taken about each wall's outward
# normal, that is +theta on top and -theta below. Units: N and m.
parameters:
  degrees: { linear: [0, 90], count: 13 }
  theta: degrees deg
  ply: 0.25e-3
members:
  - curve: { line: { from: [0, 0, 0], to: [1.5, 0, 0] } }
    start: root
    end: tip
    section:
      composite:
        materials:
          carbon: { E1: 142e9, E2: 9.8e9, G12: 6e9, nu12: 0.3, nu23: 0.4, density: 1600 }
        box:
          d2: 0.06
          d3: 0.025
          top: [{ thickness: 6 * ply, angle: theta }]
          bottom: [{ thickness: 6 * ply, angle: -theta }]
          layup: [{ thickness: 3 * ply, angle: [45 deg, -45 deg] }]
    element: shooting3d
    divisions: 2
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 20] }
analysis: static
outputs:
  deflection: tip.uz
  twist: tip.rx / (1 deg)
  coupling: root.stiffness(4, 5) / sqrt(root.stiffness(4, 4) * root.stiffness(5, 5))
  alongFibres: root.plyStress(11, 'top')
  acrossFibres: root.maxPlyStress(22, 'bottom')
plots:
  twist: { x: degrees, y: { column: twist, label: tip twist in degrees } }
  coupling: { x: degrees, y: coupling }
