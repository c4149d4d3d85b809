# Sheinman's shallow arch under a step force at the crown, with his differences and Houbolt's scheme: the load that snaps it,
# against its shear stiffness and damping. Damping brings that load up to the static limit, 34.0 lb with stiff shear.
# The paper's data are lost; these are the usual ones for this arch. Units: lb, in and s.
name: sheinman-arch
parameters:
  GA: [515881.7, 5158.817, 515.8817]
  ratio: [0, 0.05, 0.15]
  half: 7.3397 deg
  omega: 2 * pi * 152.2
members:
  - curve: { arc: { radius: 133.114, angles: [pi / 2 + half, pi / 2] } }
    start: foot
    end: crown
    section:
      rigidities: { EA: 1.875e6, GA: GA, EI: 5493.164, mass: 4.575e-5, rotary: [2.68e-7, 1.34e-7, 1.34e-7] }
    element: interlaced
    divisions: 15
plane: xy
# Half the arch, which keeps it symmetric.
supports: { foot: fixed, crown: [ux, rz] }
loads:
  - { at: crown, force: [0, -0.5] }
analysis:
  type: dynamic-buckling
  duration: 0.04
  step: 1e-4
  scheme: houbolt
  damping: { mass: 2 * ratio * omega }
  watch: crown.uy
  exceeds: 1.2
  between: [10, 40]
  increments: 11
outputs:
  snapLoad: critical(factor)
series:
  snapping: { over: time, count: 101, values: { deflection: -crown.uy } }
plots:
  boundary: { x: { column: GA, scale: log }, y: snapLoad, color: ratio }
