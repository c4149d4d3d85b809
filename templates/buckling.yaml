# Buckling loads and modes of a portal frame made of several members
# Use any consistent units. These are newtons and metres.

parameters:
  height: 4
  width: { linear: [3, 9], count: 7 }
  feet: [pinned, fixed]

members:                                # members that share a point's name are joined rigidly there
  - name: leftColumn
    curve: { line: { from: [0, 0], to: [0, height] } }
    start: leftFoot
    end: leftEave
    material: &steel { E: 2.1e11, nu: 0.3 }                  # & names a value, and * repeats it
    section: &box { box: { d2: 0.2, d3: 0.1, wall: 0.008 } }
    element: shooting
  - name: roof
    curve: { arc: { through: [[0, height], [width / 2, height + 1], [width, height]] } }
    start: leftEave
    end: rightEave
    material: *steel
    section: *box
    element: shooting
  - name: rightColumn
    curve: { line: { from: rightEave, to: [width, 0] } }
    end: rightFoot
    material: *steel
    section: *box
    element: shooting

plane: xy
supports: { leftFoot: $feet, rightFoot: $feet }

loads:
  - { member: roof, distributed: [0, -1000], per: x }   # per metre of plan, as snow lies

analysis: buckling

outputs:
  first: buckling(1)                    # multiples of the load above
  second: buckling(2)

series:
  firstMode: { over: s, count: 17, mode: 1, values: { ux: ux, uy: uy } }
  forces: { over: s, count: 17, values: { M3: M3, N: N } }
