// A screw-down snap clip for a round cable.
// expect: {"volume": 1174.184262, "area": 1178.835247, "bodies": 1}
// source: Open CASCADE
param cable = 8 in 6..14
param wall = 2 in 1.6..3
param width = 10 in 9..16

let r = cable / 2 + wall
let ring = cylinder(r, width, center: true).rotate(90, axis: X).translate(z: r + 1)
let foot = box(2 * r + 16, width, 3).translate(-r - 3, -width / 2)
let throat = box(0.7 * cable, width, r, center: "xy").translate(z: r + 1).tag("throat")

((ring + foot).hole(cable, at: [0, -width / 2, r + 1], dir: Y) - throat)
  .fillet(0.8, edges(concave: true))
  .fillet(0.6, edges(of: "throat", parallel: Y))
  .fillet(3, edges(parallel: Z, max: X))
  .hole("M3", at: [r + 8, 0], countersink: 6.4)
