// An enclosure lid with a locating lip, vent slots and countersunk screw holes.
// expect: {"volume": 16267.518687, "area": 13612.783333, "bodies": 1}
// source: Open CASCADE
param length = 90 in 60..160
param width = 60 in 45..120
param wall = 2 in 1.6..3
param fit = 0.2 in 0.1..0.5

let outline = rect(length, width, center: true, radius: 6)
let seat = outline.offset(-wall - fit)
let lip = (seat - seat.offset(-1.6)).extrude(4).translate(z: 3).tag("lip")
let vents = for i in -3..=3 { slot(24, 2.5).rotate(90).extrude(3).translate(x: 6 * i) }

let x = length / 2 - 10
let y = width / 2 - 10

(outline.extrude(3).fillet(1.5, bottom) + lip - vents)
  .chamfer(0.5, top)
  .fillet(0.8, edges(between: ["lip", faces(normal: Z, at: [x, y, 3])], concave: true))
  .hole("M3", at: [[x, y, 0], [-x, y, 0], [-x, -y, 0], [x, -y, 0]], dir: Z, countersink: 6.4)
