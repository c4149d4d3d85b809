# A tapered, pretwisted blade with a glass skin, two webs and carbon spar caps. Turning the caps' fibres toward the nose
# makes the tip pitch nose down under lift, which sheds load in a gust. Units: N and m.
parameters:
  degrees: [0, 10, 20]
  theta: degrees deg
members:
  - curve: { line: { from: [0, 0, 0], to: [4, 0, 0] } }
    start: root
    end: tip
    twist: (1 - s) * 12 deg
    section:
      stations:
        - s: 0
          composite:
            materials: &materials
              glass: { E1: 41e9, E2: 10e9, G12: 4e9, nu12: 0.28, nu23: 0.4, density: 1900 }
              carbon: { E1: 142e9, E2: 9.8e9, G12: 6e9, nu12: 0.3, nu23: 0.4, density: 1600 }
            airfoil:
              naca: 2418
              chord: 0.4
              axis: 0.3
              top: &top
                - &skin { material: glass, thickness: 1e-3, angle: [45 deg, -45 deg] }
                - { name: cap, material: carbon, thickness: 3e-3, angle: theta, between: [0.15, 0.45] }
              bottom: &bottom
                - *skin
                - { name: cap, material: carbon, thickness: 3e-3, angle: -theta, between: [0.15, 0.45] }
              webs: &webs
                - { at: 0.18, layup: [*skin] }
                - { at: 0.42, layup: [*skin] }
        - s: 0.5
          composite:
            materials: *materials
            airfoil: { naca: 2417, chord: 0.36, axis: 0.3, top: *top, bottom: *bottom, webs: *webs }
        - s: 1
          composite:
            materials: *materials
            airfoil: { naca: 2416, chord: 0.32, axis: 0.3, top: *top, bottom: *bottom, webs: *webs }
    element: shooting3d
    divisions: 4
supports: { root: fixed }
loads:
  - { distributed: [0, 0, 600 * s] }
analysis: static
outputs:
  deflection: tip.uz
  pitch: tip.rx / (1 deg)
  weight: mass
  shearCentre: root.shearCenter(2)
  capStress: maxAlong(plyStress(11, 'cap'))
series:
  span: { over: s, count: 21, values: { twist: r1 / (1 deg), cap: "plyStress(11, 'cap')" } }
