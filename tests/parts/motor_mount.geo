// A NEMA 17 motor mount with side cheeks and slotted feet for tensioning a belt.
// expect: {"volume": 22304.958817, "area": 12998.880777, "bodies": 1}
// source: Open CASCADE
param thick = 4 in 3..6
param depth = 48 in 40..70
param pitch = 31

let width = 46 + 2 * thick
let axis_z = thick + 23
let foot = box(depth, width, thick).translate(y: -width / 2)
let plate = box(thick, width, axis_z + 24).translate(y: -width / 2)
let cheeks = for y in [-width / 2, width / 2 - thick] { wedge(32, thick, 36).translate(thick, y, thick) }
let slots = for y in [-13, 13] { slot(22, 4.5).extrude(thick).translate(depth / 2 + 4, y).tag("slot") }
let pilot = cylinder(d: 23, h: thick).rotate(90, axis: Y).translate(z: axis_z).tag("pilot")
let screws = for a in [45, 135, 225, 315] { [0, pitch / sqrt(2) * cos(a), axis_z + pitch / sqrt(2) * sin(a)] }

(foot + plate + cheeks - slots - pilot)
  .fillet(1.5, edges(concave: true, within: [[0, -width, 0], [thick, width, thick]]))
  .fillet(5, edges(parallel: Z, max: X) + edges(parallel: X, max: Z))
  .chamfer(0.8, edges(of: "pilot") + edges(between: ["slot", bottom]))
  .hole("M3", at: screws, dir: X, counterbore: [6, 1.5])
