let v = [[0, 0, 0], X, Y, Z, [2, 2, 2]]
let e = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
let f = [[0, 1, 2], [0, 4, 3], [1, 5, 4], [2, 3, 5]]
from_tables(v, concat(e, [[3, 4]]), f) // error: edge 6 (from vertex 3 to 4) is dangling
// ---
let v = [[0, 0, 0], X, Y, Z, [2, 2, 2]]
let e = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
from_tables(v, e, [[0, 1, 2], [0, 4], [1, 5, 4], [2, 3, 5]]) // error: face 1 is open
// ---
let v = [[0, 0, 0], X, Y, Z, [2, 2, 2]]
let e = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
from_tables(v, e, [[0, 1, 2], [0, 4, 3], [1, 5, 4]]) // error: edge 2 (from vertex 2 to 0) has only face 0
// ---
let v = [[0, 0, 0], X, Y, Z, [2, 2, 2]]
let e = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
from_tables(v, e, [[0, 1, 2], [0, 4, 3], [1, 5, 4], [2, 3, 5], [0, 1, 2]]) // error: has 3 faces
// ---
from_tables([X, Y], [[0, 2]], [[0]]) // error: edge 0 names vertex 2
// ---
let t = tables(cube(4))
from_tables(for p in t.vertices { if p == [4, 4, 4] { [4, 4, 5] } else { p } }, t.edges, t.faces) // error: is not flat
// ---
tables(cylinder(1, 2)) // error: only flat faces can be tabled
// hint: hierarchy
// ---
let path = boundary().mvfs([0, 0, 0]).mev(0, 0, X).mev(0, 1, Y)
path.mev(0, 1, Z) // error: face 0 passes vertex 1 more than once
// hint: [2, 1]
// ---
boundary().mvfs([0, 0, 0]).mev(0, 0, X).to_solid() // error: is dangling
// ---
boundary(cube(1)).kev(0) // error: vertex 0 has 3 edges
// ---
boundary(cube(1)).mef(6, 0, 1) // error: there is no face 6 among 6
