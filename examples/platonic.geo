// The five regular solids, each rebuilt from its own vertex, edge and face tables.
let solids = [tetrahedron(24).rotate(35), cube(15, center: true), octahedron(18), dodecahedron(9), icosahedron(13)]

for i in 0..5 {
  let t = tables(solids[i])
  assert(len(t.vertices) - len(t.edges) + len(t.faces) == 2, "Euler's formula")
  from_tables(t.vertices, t.edges, t.faces).translate(28 * i)
}
