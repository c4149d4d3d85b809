# A spinning blade: its frequencies against the hub speed, as a fan plot
# Use any consistent units. These are newtons, metres, kilograms and seconds.

parameters:
  rpm: { linear: [0, 600], count: 13 }

members:
  - curve: { line: { from: [0.2, 0, 0], to: [2, 0, 0] } }   # the root is 0.2 from the axis
    start: root
    end: tip
    twist: 12 deg * (1 - s)             # s runs from 0 at the start to 1 at the end
    material: { E: 7e10, nu: 0.33, density: 2700 }
    section: { rectangle: { d2: 0.08 - 0.03 * s, d3: 0.015 } }
    element: simo-reissner
    divisions: 8

supports: { root: fixed }
hub: { axis: [0, 0, 1], speed: rpm * pi / 30 }   # in rad/s

analysis: modal                         # about the spinning state

outputs:                                # in Hz, each by its kind of motion
  flap1: frequency(1, 'u3')
  flap2: frequency(2, 'u3')
  lag1: frequency(1, 'u2')

plots:
  fan: { x: rpm, y: { column: [flap1, flap2, lag1], label: Hz }, perRev: [1, 2, 3, 4] }
