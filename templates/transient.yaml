# The response in time to a short pulse
# Use any consistent units. These are newtons, metres, kilograms and seconds.

parameters:
  pulse: { log: [0.01, 0.2], count: 8 }   # how long the load acts

members:
  - curve: { arc: { radius: 1, angles: [180 deg, 90 deg] } }
    start: root
    end: tip
    material: { E: 2.1e11, nu: 0.3, density: 7850 }
    section: { rectangle: { d2: 0.02, d3: 0.05 } }
    element: simo-reissner
    divisions: 4

plane: xy
supports: { root: fixed }
masses: { tip: 2 }

loads:
  - at: tip
    force: [0, -200]
    history: if(time < pulse, sin(pi * time / pulse), 0)   # multiplies the load

analysis:
  type: transient                       # from rest
  duration: 0.5
  step: 0.002                           # halve it once, to see that the answer stays
  damping: { ratios: [0.02, 0.02], omegas: [35, 200] }

outputs:
  largest: peak(tip.uy)

series:
  history: { over: time, values: { uy: tip.uy } }
