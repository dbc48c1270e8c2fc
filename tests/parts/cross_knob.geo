// A four-lobed clamping knob.
// expect: {"volume": 15526.680089, "area": 4625.059646, "bodies": 1}
// source: Open CASCADE
let lobes = cylinder(24, 12) - for i in 0..4 { cylinder(13, 12).translate(x: 27).rotate(90 * i) }
(lobes.fillet(4, edges(parallel: Z)).translate(z: 10) + cone(8, 10, top: 10))
  .fillet(2, edges(concave: true))
  .fillet(3, top)
  .hole(6, at: [0, 0, 0], dir: Z, depth: 14)
