# Horák et al., section 4.5: a logarithmic spiral of two turns, unwound by an end moment and wound up the other way.
# At a moment of 1 its tip has turned six times.
parameters:
  law: [simple, coupled]
  moment: { linear: [0.1, 1], count: 10 }
members:
  - curve: { parametric: { x: -exp(0.15 * t) * cos(t), y: -exp(0.15 * t) * sin(t), over: { t: [0, 4 * pi] } } }
    start: root
    end: tip
    # EI = 1 and EA = 10800.
    material: { E: 10800, nu: 0.3 }
    section: { rectangle: { d2: 1 / 30, d3: 30 } }
    element: { type: shooting, law: $law, steps: 32 }
    divisions: 16
supports: { root: fixed }
loads:
  - { at: tip, moment: [0, 0, -moment] }
analysis: static
outputs: { tipX: tip.x, tipY: tip.y, turn: tip.rz }
series:
  shape: { over: s, count: 201, values: { x: x, y: y } }
