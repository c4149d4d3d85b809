# The load at which an arch snaps or buckles, with its load path
# Use any consistent units. These are newtons and metres.

parameters:
  span: 10
  rise: { linear: [0.2, 1], count: 9 }
  ends: [pinned, fixed]                 # words are put in as $ends

members:
  - curve: { arc: { through: [[0, 0], [span / 2, rise], [span, 0]] } }
    start: left
    end: right
    points: { crown: 0.5 }              # a named point, half way along
    material: { E: 2.1e11, nu: 0.3 }
    section: { rectangle: { d2: 0.05, d3: 0.2 } }   # d2 is the depth in the plane of the arch
    element: shooting                   # exact for large rotations in the plane
    divisions: 4

plane: xy                               # braced against falling sideways
supports: { left: $ends, right: $ends }

loads:
  - { at: crown, force: [0, -1000] }    # so the load factor is in kN

analysis: { type: path, until: -crown.uy > 1.2 * rise }

outputs:
  criticalLoad: critical(factor)        # the first limit point or bifurcation, whichever comes first
  limitLoad: limit(factor)

series:
  loadPath: { over: path, values: { sag: -crown.uy } }
  shape: { over: s, count: 41, values: { ux: ux, uy: uy, M3: M3 } }   # of the last state
