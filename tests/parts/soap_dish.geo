// A soap dish with a rounded well, raised ribs and drain holes.
// expect: {"volume": 40659.922778, "area": 26643.702716, "bodies": 1}
// source: Open CASCADE
param length = 110 in 90..140
param width = 76 in 70..100
param wall = 3 in 2..4

let dish = rect(length, width, center: true, radius: 22).extrude(20)
  .fillet(9, bottom)
  .shell(wall, open: top)
  .fillet(0.4 * wall, top)
let rib = slot(width - 34, 5).rotate(90).extrude(4).fillet(2, top).translate(z: wall).tag("rib")
let ribs = for i in -2..=2 { rib.translate(x: 15 * i) }
let drains = for i in -2..2 { [15 * i + 7.5, 0] }

(dish + ribs)
  .fillet(1.2, edges(of: "rib", concave: true))
  .hole(4, at: drains, countersink: 6)
