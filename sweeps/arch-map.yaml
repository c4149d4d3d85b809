# The load at which a pinned parabolic arch fails under a crown force, as P L² / EI, against its rise and slenderness.
# Low, stocky arches snap through; `bifurcates` is 1 where they sway sideways first. The border lies at a rise of about
# five radii of gyration.
parameters:
  rise: { log: [0.015, 0.25], count: 25 }
  slenderness: { log: [100, 1000], count: 21 }
# Flatter arches have no critical point.
where: rise * slenderness > 2.2
members:
  - curve: { parametric: { x: t / 2, y: rise * (1 - t^2), over: { t: [-1, 1] } } }
    start: left
    end: right
    points: { crown: 0.5 }
    section: { rigidities: { EI: 1, EA: slenderness^2 } }
plane: xy
supports: { left: pinned, right: pinned }
loads:
  - { at: crown, force: [0, -1] }
analysis: path
outputs:
  load: critical(factor)
  snapLoad: limit(factor)
  bifurcates: load < snapLoad
plots:
  failure: { type: map, x: rise, y: slenderness, color: load }
  mode: { type: map, x: rise, y: slenderness, color: bifurcates }
