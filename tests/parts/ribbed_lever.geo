// A hand lever: a flat arm between two bosses, stiffened by a tapering rib.
// expect: {"volume": 29584.291985, "area": 12725.794004, "bodies": 1}
// source: Open CASCADE
param length = 100 in 70..160
param shaft = 12 in 8..14

let arm = (polygon([[0, -16], [length, -11], [length, 11], [0, 16]]) + circle(19) + circle(13).translate(x: length))
  .extrude(5)
  .fillet(20, edges(concave: true))
let hub = cylinder(13, 24)
let eye = cylinder(8, 14).translate(x: length)
let rib = polygon([[0, 0], [length, 0], [length, 9], [0, 20]]).extrude(4, center: true).rotate(90, axis: X)

(arm + hub + eye + rib.tag("rib"))
  .fillet(1.2, edges(of: "rib", convex: true) - bottom)
  .fillet(1.5, edges(concave: true))
  .chamfer(1, top)
  .hole(shaft, at: [0, 0], countersink: shaft + 2)
  .hole("M6", at: [length, 0])
  .hole(4, at: [0, 0, 15], dir: -X)
