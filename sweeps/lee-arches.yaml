# Lee and Eum's hinged shallow arches under a crown force, with their constant-strain element. Its membrane term as
# published locks, the more so the thinner the arch; averaged over each element it does not. Units: N and cm.
# The paper's figures are lost, so the chord and the square section are assumed.
name: lee-arches
parameters:
  slenderness: [20, 60, 100]
  membrane: [published, averaged]
  perHalf: [2, 4, 6, 8, 16]
  R: 250
  half: asin(50 / R)
  H: 2 * R * half / slenderness
members:
  - curve: { arc: { radius: R, angles: [pi / 2 + half, pi / 2] } }
    start: foot
    end: crown
    material: { E: 1e7, nu: 0.3 }
    section: { rectangle: { d2: H, d3: H }, shearFactor: 0.85 }
    element: { type: constant-strain, membrane: $membrane }
    divisions: perHalf
plane: xy
# Half the arch, which keeps it on the symmetric path.
supports: { foot: pinned, crown: [ux, rz] }
loads:
  - { at: crown, force: [0, -0.5, 0] }
analysis: path
outputs:
  limitLoad: limit(factor)
  deflection: -limit(crown.uy)
  ratio: limitLoad / reference(limit(factor))
plots:
  locking: { x: perHalf, y: { column: ratio, scale: log }, color: membrane, facet: slenderness }
