# A schedule of curved balcony beams from a spreadsheet, each under two load factors. Units: N and m.
# The file has a title, semicolons and decimal commas. Its "Mark" column passes through to the results.
cases: balcony-schedule.csv
parameters:
  radius: 2
  angle: 90
  diameter: 0.2
  wall: 0.008
  ends: fixed
  gamma: [1, 1.5]
members:
  - curve: { arc: { radius: radius, angles: [0, angle deg] } }
    start: left
    end: right
    points: { middle: 0.5 }
    material: { E: 2.1e11, nu: 0.3 }
    section: { tube: { d: diameter, wall: wall } }
    element: cbli3
supports: { left: fixed, right: $ends }
loads:
  - { distributed: [0, 0, -5000 * gamma] }
outputs:
  sag: -middle.uz
  torque: abs(left.T)
summary:
  envelope:
    by: [gamma]
    values: { sag: max(sag), torque: max(torque) }
