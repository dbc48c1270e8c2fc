// A spoked valve handwheel with a square drive and blended spoke joints.
// expect: {"volume": 64170.594107, "area": 19719.557256, "bodies": 1}
// source: Open CASCADE
param diameter = 110 in 80..200
param spokes = 5 in 3..6
param drive = 9 in 7..11

let r = diameter / 2 - 7
let rim = torus(r, 7) & cylinder(diameter, 13, center: true)
let hub = cylinder(14, 22, center: true).fillet(2, top).chamfer(1, bottom)
let arms = for i in 0..spokes { cylinder(4, r).rotate(90, axis: Y).rotate(360 / spokes * i).tag("spoke") }

(hub + rim + arms)
  .fillet(2, edges(of: "spoke", concave: true))
  .hole("M6", at: [0, 0], counterbore: [14, 3])
  - box(drive, drive, 12, center: "xy").translate(z: -11)
