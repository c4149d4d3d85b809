# A fan plot: the frequencies of a tapered, twisted blade against the rotor's speed. The blade is coned and swept, its root
# stands off the axis, and a pitch link holds its twist. Flap, lag and torsion keep their names where they cross.
# Units: N, m, kg and s.
name: fan-plot
parameters:
  rpm: { linear: [0, 450], count: 19 }
  precone: 2.5 deg
  sweep: 3 deg
members:
  - curve: { line: { from: [0, 0, 0], to: [4.6, 0, 0] } }
    start: root
    end: tip
    twist: 8 deg * (0.75 - s)
    place: { rotate: [0, -precone, -sweep], move: [0.4, 0, 0] }
    section:
      rigidities:
        EA: 1.2e8
        EI2: 9e3 * (1 - 0.4 * s)
        EI3: 1.4e5 * (1 - 0.3 * s)
        GJ: 6e3
        mass: 6 - 1.5 * s
        rotary: [0.026, 0.001, 0.025]
    element: { type: simo-reissner, nodes: 4 }
    divisions: 5
supports:
  root: { axes: local, ux: 0, uy: 0, uz: 0, rx: { spring: 8e3 }, ry: 0, rz: 0 }
hub: { speed: rpm * pi / 30 }
analysis: modal
outputs:
  flap1: frequency(1, 'u3')
  flap2: frequency(2, 'u3')
  flap3: frequency(3, 'u3')
  lag1: frequency(1, 'u2')
  torsion1: frequency(1, 'twist')
  tension: root.N
plots:
  fan: { x: rpm, y: { column: [flap1, flap2, flap3, lag1, torsion1], label: Hz }, perRev: [1, 2, 3, 4, 5] }
