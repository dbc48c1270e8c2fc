// A pneumatic manifold: one gallery feeding a row of raised, cross-drilled ports.
// expect: {"volume": 52971.204722, "area": 18513.649897, "bodies": 1}
// source: Open CASCADE
param ports = 4 in 2..8
param pitch = 22 in 22..30

let length = ports * pitch + 10
let xs = for i in 0..ports { 5 + pitch * (i + 0.5) }
let block = box(length, 24, 20).translate(y: -12)
let flange = box(length, 48, 5).translate(y: -24).fillet(5, edges(parallel: Z))
let bosses = for x in xs { cylinder(d: 15, h: 5).translate(x, 0, 20) }
let gallery = cylinder(d: 10, h: length - 6).rotate(90, axis: Y).translate(z: 11).tag("gallery")
let body = (block + flange + bosses)
  .fillet(2, edges(concave: true))
  .fillet(2, edges(parallel: X, convex: true, max: Z))

(body - gallery)
  .hole(6, at: for x in xs { [x, 0] }, depth: 14, counterbore: [8.8, 6])
  .fillet(0.5, edges(of: "gallery", convex: true))
  .chamfer(0.6, top)
  .hole("M4", at: [[8, 19], [8, -19], [length - 8, 19], [length - 8, -19]])
