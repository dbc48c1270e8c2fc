// A block with a square hole, built one Euler operator at a time.
param size = 30 in 10..100
param hole = 12 in 1..29

let bore = min(hole, size - 1) // it must leave a wall

fn square(side, z) {
  for [x, y] in [[-1, -1], [1, -1], [1, 1], [-1, 1]] { [x * side / 2, y * side / 2, z] }
}

// Runs on from the last vertex through the points, and closes the loop into a new face.
fn outline(b, face, points) {
  let first = len(b.points) - 1
  for i in 0..len(points) { b = b.mev(face, first + i, points[i]) }
  b.mef(face, first + len(points), first)
}

// Lifts a face of four vertices: an edge from each, then a wall between each two.
fn lift(b, face, by) {
  let corners = b.faces[face][0]
  let first = len(b.points)
  for corner in corners { b = b.mev(face, corner, b.points[corner] + by) }
  for i in 0..3 { b = b.mef(face, first + i, first + i + 1) }
  b.mef(face, [first + 2, first + 3], first)
}

let outer = square(size, 0)
let inner = reverse(square(bore, size / 2)) // a ring runs against its face

// Face 0 becomes the top, and face 1 the bottom.
let b = outline(boundary().mvfs(outer[0]), 0, outer[1..4])
b = lift(b, 0, [0, 0, size / 2])

// A ring on the top, whose new face sinks to the bottom and opens there.
b = b.mev(0, 4, inner[0]).kemr(4, 8)
b = outline(b, 0, inner[1..4])
b = lift(b, 6, [0, 0, -size / 2]).kfmrh(6, 1)

let t = topology(b)
assert([t.vertices, t.edges, t.faces, t.rings, t.genus] == [16, 24, 10, 2, 1])
assert_near(b.volume(), (size ^ 2 - bore ^ 2) * size / 2)
b.to_solid()
