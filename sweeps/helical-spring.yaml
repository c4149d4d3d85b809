# A coil spring's rate and peak stress against its wire and its pitch, beside the handbook's torsion-only formula.
parameters:
  d: { linear: [0.002, 0.006], count: 9 }
  pitch: { linear: [0.008, 0.04], count: 9 }
  R: 0.02
  coils: 5
  E: 2.06e11
  G: E / 2.6
members:
  - curve:
      parametric: { x: R * cos(t), y: R * sin(t), z: pitch * t / (2 * pi), over: { t: [0, 2 * pi * coils] } }
    start: base
    end: top
    material: { E: E, G: G }
    section: { circle: { d: d }, shearFactor: 0.9 }
    element: shooting3d
    divisions: 8 * coils
supports: { base: fixed }
loads:
  # One newton on the coil's axis, moved to the end of the wire.
  - { at: top, force: [0, 0, 1], moment: [0, R, 0] }
outputs:
  rate: 1 / (top.uz + R * top.ry)
  overHandbook: rate / (G * d^4 / (64 * R^3 * coils))
  stressPerNewton: maxAlong(stress)
