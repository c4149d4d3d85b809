# Pan and Liu's curved pendulum, released from the horizontal. A free hub without inertia is its pin, so that displacements
# count from the swinging frame and stay moderate. Units: N, m, kg and s.
name: pan-pendulum
parameters:
  degrees: [20, 30, 60]
  element: [lagrange, simo-reissner]
  R: 300 / degrees
members:
  - curve: { arc: { radius: R, center: [0, R], angles: [-90 deg, (degrees - 90) deg] } }
    start: root
    end: tip
    material: { E: 68.952e9, nu: 0.3, density: 2766.7 }
    section: { rectangle: { d2: 0.02, d3: 0.02 }, shearFactor: 5 / 6 }
    element: $element
    divisions: 6
plane: xy
supports: { root: fixed }
hub: { inertia: 0 }
loads:
  - { gravity: [0, -9.81] }
analysis: { type: transient, duration: 2.5, step: 0.001 }
outputs:
  angle: hub.angle
  largest: peak(tip.u2)
  bottom: when(time, tip.x < 0)
series:
  history: { over: time, count: 251, values: { tipX: tip.x, tipY: tip.y, across: tip.u2 } }
