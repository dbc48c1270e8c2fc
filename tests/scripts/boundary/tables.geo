// A cube from its three tables, and the icosahedron.
let v = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 0], [1, 0, 1], [1, 1, 1], [0, 1, 1], [0, 0, 1]]
let e = [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]]
let f = [[0, 9, 4, 8], [1, 10, 5, 9], [2, 11, 6, 10], [3, 8, 7, 11], [4, 5, 6, 7], [2, 1, 0, 3]]
assert_near(from_tables(v, e, f).volume(), 1)
let t = tables(icosahedron(2))
assert([len(t.vertices), len(t.edges), len(t.faces)] == [12, 30, 20], "icosahedron")
assert_near(from_tables(t.vertices, t.edges, t.faces).volume(), 10 * (3 + sqrt(5)) / 3)
// ---
// Faces with rings, and a cavity.
let part = cube(10) - [box(2, 2, 10).translate(1, 1), cube(3).translate(5, 5, 5)]
let t = tables(part)
assert_near(from_tables(t.vertices, t.edges, t.faces).volume(), 1000 - 40 - 27)
// ---
// The hierarchy of a tube: the outer loop first, and closed edges without vertices.
let [body] = hierarchy(cylinder(5, 9) - cylinder(2, 9))
let [shell] = body.shells
let cap = filter(shell.faces, |face| face.kind == "plane")[0]
assert_near(for loop in cap.loops { loop.edges[0].length }, [10 * PI, 4 * PI], within: 1e-6)
assert(len(shell.faces) == 4 and cap.loops[0].edges[0].vertices == [])
// ---
// Each edge of a loop starts where the one before ends.
for face in hierarchy(dodecahedron(3))[0].shells[0].faces {
  let sides = face.loops[0].edges
  for i in 0..5 { assert(sides[i].vertices[0] == sides[i - 1].vertices[1] and sides[i].faces[0] == face.number) }
}
// ---
// The usual counts with seams, and Euler's formula on faces with holes and handles.
fn counts(solid) {
  let t = topology(solid, seams: true)
  assert(t.vertices - t.edges + t.faces == 2 * (t.shells - t.genus) + t.rings, "{t}")
  [t.vertices, t.edges, t.faces, t.rings]
}
assert(counts(cylinder(5, 9)) == [2, 3, 3, 0] and counts(cone(3, 3)) == [2, 2, 2, 0])
assert(counts(sphere(5)) == [2, 1, 1, 0] and counts(torus(5, 1)) == [1, 2, 1, 0])
assert(counts(cube(10).hole(3, at: [5, 5])) == [10, 15, 7, 2])
let pin = cylinder(1, 30, center: true)
for solid in [torus(5, 2) - pin.translate(5), cylinder(5, 9) - pin.rotate(90, axis: X).translate(z: 4), sphere(5) - sphere(2)] {
  counts(solid)
}
// ---
for p in tables(icosahedron(2)).vertices { assert(p.contains(0) and (p.contains(1) or p.contains(-1)), "{p}") }
