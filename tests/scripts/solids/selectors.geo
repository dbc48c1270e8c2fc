// --- conditions
let part = box(30, 20, 10).tag("block") + cylinder(4, 10).translate(10, 10, 5).tag("post")
let count = |selector| len(part.select(selector))
let of_faces = [faces(), top, "post", faces(normal: Z), faces(kind: "cylinder"), faces(z: 10), faces(radius: 4), faces() - "post"]
assert(of_faces.map(count) == [8, 1, 2, 2, 1, 1, 1, 6])
let of_edges = [
  edges(), edges(parallel: X), edges(concave: true), edges(of: left), edges(between: [left, front]),
  edges(min: Z), edges(within: [[0, 0, 10], [15, 20, 15]]), edges(at: [31, 21, 5]), edges(of: bottom) - left,
  edges(of: [left, right]), left & edges(parallel: Z),
]
assert(of_edges.map(count) == [14, 4, 1, 4, 1, 4, 3, 1, 3, 8, 2])

// --- records, and tests on them
let part = box(30, 20, 10).hole(4, at: [8, 10]).hole(8, at: [20, 10])
let rim = part.select(edges(kind: "circle", where: |e| e.radius > 3, max: Z))
assert(len(rim) == 1 and rim[0].direction == none)
assert_near([rim[0].center, rim[0].length, rim[0].normal], [[20, 10, 10], 8 * PI, Z], within: 1e-6)
assert(len(part.select(edges(of: faces(where: |f| f.area < 130)))) == 2)

// ---
cube(5).select(top - left) // warning: a `-` in this selector removes nothing
// ---
edges(kind: "cirle") // error: `kind` must be "line", "circle", "ellipse" or "freeform"
// hint: did you mean `circle`?
// ---
cube(5).select(edges) // error: `selector` must be a selector, not a function
// hint: call it
// ---
cube(5).select(faces(where: |f| f.area)) // error: the result of `where` must be true or false
// ---
cube(5).annotate("boss", note: "flat") // error: this selector picks no faces
// hint: the solid has 6 faces
