# Ribarić, Tables 1 and 2: a quarter ring of 0.2 by 0.1 under a unit moment or a unit force at its tip.
name: ribaric-ring
parameters:
  load:
    choices:
      moment: { at: tip, moment: [0, 1, 0] }
      force: { at: tip, force: [0, 0, 1] }
  points: [2, 3, 4, 5]
  n: [1, 2, 4, 8]
  R: 4.22
  EI: 1e7 * 0.2 * 0.1^3 / 12
  GJ: 4e6 * 0.22888 * 0.2 * 0.1^3
  GA: 4e6 * 0.2 * 0.1 * 5 / 6
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    section: { rigidities: { EI: EI, GJ: GJ, GA: GA } }
    element: { type: cbli3, gauss: points }
    divisions: n
supports: { root: fixed }
loads: [$load]
outputs:
  w: tip.uz
  rx: tip.rx
  ry: tip.ry
  ratio: w / reference(w)
