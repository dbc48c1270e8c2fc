// A hex bolt blank with a conical head chamfer, a washer face and a split pin hole.
// expect: {"volume": 4566.843822, "area": 2091.559179, "bodies": 1}
// source: Open CASCADE
param d = 10 in 8..16
param length = 40 in 25..100
param flats = 16 in 13..24

let k = 0.64 * d
let crown = 0.46 * flats
let bevel = cone(crown + k / tan(30), k, top: crown)
let head = prism(6, flats / sqrt(3), k) & bevel
let washer = cylinder(d: 0.92 * flats, h: 0.5).translate(z: -0.5)
let shank = cylinder(d: d, h: length).translate(z: -length - 0.5).tag("shank")

(head + washer + shank)
  .fillet(0.6, edges(of: "shank", concave: true))
  .chamfer(0.1 * d, bottom)
  .hole(2.5, at: [0, -d, 5 - length], dir: Y)
