# A 60° cantilever of unit length under a tip force that rises in one unit of time and stays. It swings through up to half its
# length for two periods. The tip's last and largest deflection, to 1e-3 with the error of the time step included.
parameters:
  count: 1000
  P: { linear: [0.2, 0.8], count: count }
members:
  - curve: { arc: { radius: 3 / pi, center: [0, 3 / pi], angles: [-90 deg, -30 deg] } }
    start: root
    end: tip
    section: { rigidities: { EI: 1, EA: 1e7, GA: 1e8, mass: 1 } }
    element: { type: simo-reissner, nodes: 5 }
    divisions: 1
plane: xy
supports: { root: fixed }
loads:
  - { at: tip, force: [0, -P], history: 'sin(pi / 2 * min(time, 1))^2' }
analysis: { type: transient, duration: 4.5, step: 0.009 }
outputs: { last: tip.uy, largest: peak(tip.uy) }
