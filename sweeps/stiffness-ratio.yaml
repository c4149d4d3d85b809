# A second kind of locking: bending and twist of very different stiffness, as in an open thin-walled section.
# Every s3 element stiffens at both ends of the range; cbli3 does not.
name: stiffness-ratio
parameters:
  element: [s3-3v, s3-2v, s3-3c, cbli3]
  n: [4, 8, 32]
  bendingOverTwist: { log: [1e-4, 1e4], count: 33 }
  R: 5
  EI: 6.4e4
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    section: { rigidities: { EI: EI, GJ: EI / bendingOverTwist, GA: 1.4e8 } }
    element: $element
    divisions: n
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 10] }
outputs:
  w: tip.uz
  ratio: tip.uz / reference(tip.uz)
