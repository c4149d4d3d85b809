# Which curved elements lock? A quarter-circle cantilever with a force across its plane, from stubby to hair-thin.
# A ratio of 1 is exact; an element locks where its ratio falls toward 0 as the bar gets thinner.
name: locking-map
parameters:
  element: [s3-3v, s3-2v, s3-3c, cbli3]
  points: [2, 3, 4, 5]
  n: [1, 2, 4, 8, 16, 32, 64]
  slenderness: { log: [10, 1e5], count: 41 }
  R: 5
  d: R / slenderness
# s3-2v is s3-3v with two points for shear.
where: if(element == 's3-2v', points == 2, element != 's3-3v' or points > 2)
members:
  - curve: { arc: { radius: R, angles: [0, 90 deg] } }
    start: root
    end: tip
    material: { E: 2.1e11, nu: 0.3 }
    section: { circle: { d: d } }
    element: { type: $element, gauss: points }
    divisions: n
supports: { root: fixed }
loads:
  - { at: tip, force: [0, 0, 10] }
outputs:
  w: tip.uz
  ratio: tip.uz / reference(tip.uz)
  spurious: spuriousConstraints
