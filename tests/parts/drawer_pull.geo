// A bar handle for a drawer, on two tapered posts with blended joints.
// expect: {"volume": 18394.425195, "area": 7366.120809, "bodies": 1}
// source: Open CASCADE
param centres = 96 in 64..160
param stand_off = 26 in 20..35
param bar = 12 in 11..16

let grip = cylinder(d: bar, h: centres + 36, center: true).fillet(3).rotate(90, axis: Y).translate(z: stand_off)
let post = cone(5.5, stand_off, top: 3.5) + cylinder(9, 3).chamfer(1, top)
let ends = [-centres / 2, centres / 2]

(grip + for x in ends { post.translate(x: x) })
  .fillet(1.5, edges(concave: true))
  .hole(3.3, at: for x in ends { [x, 0, 0] }, dir: Z, depth: 14, countersink: 4.5)
