# Ribarić, Table 3: half of a clamped semicircular girder under a uniform load, in kN and m.
# The table's forces are rigidity times strain; those from equilibrium are far closer.
name: ribaric-semicircle
parameters:
  R: [10, 100]
  recovery: [strain, equilibrium]
  n: [1, 2, 4, 6, 8, 16, 20]
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: clamp
    end: crown
    section: { rigidities: { EI: 9.8e5, GJ: 8.2e5, GA: 6e6 } }
    element: { type: cbli3, recovery: $recovery }
    divisions: n
supports: { clamp: fixed, crown: [ry] }
loads:
  - { distributed: [0, 0, 10] }
outputs:
  w: crown.uz
  crownMoment: crown.M2
  clampMoment: clamp.M2
  clampTorque: clamp.T
  clampShear: clamp.V3
  momentError: error(clampMoment)
