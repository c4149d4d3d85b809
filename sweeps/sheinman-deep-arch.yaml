# A clamped semicircular arch under a step force at the crown, after Sheinman's third example, with Houbolt's scheme. The
# paper's data are lost, so these are our own, with R, EI and mass 1. Its strains are too crude for so deep an arch, so the
# exact rod stands beside them.
name: sheinman-deep-arch
parameters:
  element: [interlaced, simo-reissner]
  P: { linear: [0.5, 6], count: 12 }
members:
  - curve: { arc: { radius: 1, angles: [180 deg, 90 deg] } }
    start: foot
    end: crown
    section: { rigidities: { EI: 1, EA: 1.2e5, GA: 38461.54, mass: 1 } }
    element: $element
    divisions: 20
plane: xy
# Half the arch, which keeps it symmetric.
supports: { foot: fixed, crown: [ux, rz] }
loads:
  - { at: crown, force: [0, -P / 2] }
analysis: { type: transient, duration: 1, step: 0.004, scheme: houbolt }
outputs:
  largest: peak(crown.uy)
series:
  history: { over: time, count: 101, values: { deflection: -crown.uy } }
plots:
  response: { x: P, y: largest, color: element }
