# A tied arch of 60 m span with five hangers, in kN and m, held in its plane. The dead load stays; the traffic on all or
# half of the deck grows until the steel yields, with the deflections' effect on the forces included.
parameters:
  rise: [8, 10, 12, 15]
  ribDepth: [0.5, 0.6, 0.8]
  loaded: [0.5, 1]
members:
  - name: rib
    curve: { parametric: { x: t, y: 4 * rise * t * (60 - t) / 60^2, over: { t: [0, 60] } } }
    start: west
    end: east
    points: { r1: { x: 10 }, r2: { x: 20 }, r3: { x: 30 }, r4: { x: 40 }, r5: { x: 50 } }
    material: &steel { E: 2.1e8, nu: 0.3 }
    section: { box: { d2: ribDepth, d3: 0.5, wall: 0.025 } }
    element: shooting
    divisions: 6
  - name: deck
    curve: { line: { from: west, to: east } }
    points: { d1: { x: 10 }, d2: { x: 20 }, d3: { x: 30 }, d4: { x: 40 }, d5: { x: 50 } }
    material: *steel
    section: { i: { d2: 1.2, d3: 0.5, web: 0.016, flange: 0.035 } }
    element: shooting
    divisions: 6
  - curve: { line: { from: d1, to: r1 } }
    material: *steel
    section: &rod { circle: { d: 0.08 } }
    releases: &pins { start: [M3], end: [M3] }
    element: shooting
    divisions: 2
  - curve: { line: { from: d2, to: r2 } }
    material: *steel
    section: *rod
    releases: *pins
    element: shooting
    divisions: 2
  - curve: { line: { from: d3, to: r3 } }
    material: *steel
    section: *rod
    releases: *pins
    element: shooting
    divisions: 2
  - curve: { line: { from: d4, to: r4 } }
    material: *steel
    section: *rod
    releases: *pins
    element: shooting
    divisions: 2
  - curve: { line: { from: d5, to: r5 } }
    material: *steel
    section: *rod
    releases: *pins
    element: shooting
    divisions: 2
plane: xy
supports: { west: pinned, east: [uy] }
loads:
  - { member: deck, distributed: [0, -50], constant: true }
  - { member: deck, distributed: [0, -30], between: [0, loaded] }
analysis: { type: path, until: "max(maxAlong(stress, rib), maxAlong(stress, deck)) >= 355e3" }
outputs:
  yieldFactor: factor
  sag: -minAlong(uy, deck)
  tie: deck.d3.N
  stillStable: stable
series:
  shape: { over: s, values: { ux: ux, uy: uy, M3: M3 } }
