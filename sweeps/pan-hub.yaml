# Pan and Liu's curved beam on a hub that a torque turns, with their element and scheme. The hub is free, so the beam's
# vibration acts back on it. Units: N, m, kg and s.
name: pan-hub
parameters:
  degrees: [10, 30, 60]
  R: 300 / degrees
members:
  - curve: { arc: { radius: R, center: [0.05, R], angles: [-90 deg, (degrees - 90) deg] } }
    start: root
    end: tip
    material: { E: 68.952e9, nu: 0.3, density: 2766.7 }
    section: { rectangle: { d2: 0.04, d3: 0.002 }, shearFactor: 5 / 6 }
    element: lagrange
    divisions: 4
plane: xy
supports: { root: fixed }
hub: { inertia: 0.3, torque: 10 * sin(2 * pi * time) }
analysis: { type: transient, duration: 2, step: 0.001, scheme: newmark }
outputs:
  angle: hub.angle
  tipX: tip.x
  tipY: tip.y
  largest: peak(tip.u2)
series:
  history: { over: time, count: 201, values: { angle: hub.angle, across: tip.u2 } }
