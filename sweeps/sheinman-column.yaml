# Sheinman's load-frequency curves of a beam with a sine imperfection, with his differences. As the axial load grows, the
# lowest frequency falls to its least near the buckling load, and rises again as the bent beam takes the load in stretching.
# The paper's data are lost, so these are our own: length, EI and mass are 1, and the ends are pushed together.
name: sheinman-column
parameters:
  GA: [1e5, 100]
  flaw: [0.0001, 0.0005]
  # In multiples of the shortening at Euler's load.
  push: { linear: [0, 2], count: 21 }
members:
  - curve: { line: { from: [0, 0], to: [1, 0] } }
    start: foot
    end: head
    imperfection: [0, flaw * sin(pi * s)]
    section: { rigidities: { EI: 1, EA: 1e5, GA: GA, mass: 1, rotary: [2e-5, 1e-5, 1e-5] } }
    element: interlaced
    divisions: 30
plane: xy
supports: { foot: pinned, head: { ux: -push * pi^2 / 1e5, uy: 0 } }
analysis: modal
outputs:
  load: foot.Fx / pi^2
  lowest: omega(1) / pi^2
plots:
  curves: { x: push, y: lowest, color: flaw, facet: GA }
