# Natural frequencies and mode shapes of a curved beam
# Use any consistent units. These are newtons, metres and kilograms.

parameters:
  L: 2
  degrees: { linear: [20, 180], count: 9 }   # the same bar, bent further and further
  half: (degrees / 2) deg
  R: L / (2 * half)

members:
  - curve: { arc: { center: [0, -R], radius: R, angles: [90 deg + half, 90 deg - half] } }
    start: left
    end: right
    material: { E: 7e10, nu: 0.33, density: 2700 }   # the density gives the mass
    section: { rectangle: { d2: 0.02, d3: 0.03 } }
    element: simo-reissner
    divisions: 12

supports: { left: fixed, right: fixed }

analysis: modal

outputs:                                # in Hz; omega() gives rad/s
  lowest: frequency(1)
  inPlane: frequency(1, 'u2')           # by kind of motion, so that the label survives a crossing
  outOfPlane: frequency(1, 'u3')

series:
  firstMode: { over: s, count: 41, mode: 1, values: { ux: ux, uy: uy, uz: uz } }

plots:
  frequencies: { x: degrees, y: { column: [inPlane, outOfPlane], label: Hz } }
