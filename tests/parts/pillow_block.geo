// A pillow block for a 6001 ball bearing, with a grease boss on top.
// expect: {"volume": 37232.821511, "area": 11733.901706, "bodies": 1}
// source: Open CASCADE
param bearing = 28 in 22..35
param centre_height = 28 in 27..35
param bolt = "M6" in ["M5", "M6"]

let r = bearing / 2 + 6
let base = rect(4 * r + 8, 30, center: true, radius: 6).extrude(8).tag("base")
let arch = circle(r).translate(y: centre_height) + rect(2 * r, centre_height).translate(x: -r)
let housing = arch.extrude(18, center: true).rotate(90, axis: X).tag("housing")
let nipple = cylinder(d: 8, h: r + 4).translate(z: centre_height).tag("nipple")

(base + housing + nipple)
  .fillet(2, edges(of: "housing", convex: true) - edges(of: "base"))
  .fillet(3, edges(of: "base", concave: true))
  .fillet(1.5, edges(of: "nipple", concave: true))
  .hole(bearing - 6, at: [0, -9, centre_height], dir: Y, counterbore: [bearing, 8])
  .chamfer(0.6, edges(at: [0, -9, centre_height - bearing / 2]))
  .hole(3, at: [0, 0], depth: 14)
  .hole(bolt, at: [[-r - 14, 0], [r + 14, 0]], counterbore: [12, 1.5])
