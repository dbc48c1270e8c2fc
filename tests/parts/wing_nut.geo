// A wing nut with two round-tipped wings blended into a tapered boss.
// expect: {"volume": 4998.061533, "area": 2640.214756, "bodies": 1}
// source: Open CASCADE
param span = 46 in 40..60
param thick = 4 in 3..5
param tap = 6.8 in 5..8.5

let boss = cone(10, 16, top: 8).fillet(1, top).chamfer(0.6, bottom)
let x = span / 2
let outline = polygon([[0, 3], [14, 3], [x, 10], [x, 23], [x - 8, 23], [12, 12], [0, 12]])
let wing = outline.extrude(thick, center: true)
  .fillet(3, edges(parallel: Z) - left)
  .fillet(1.2, edges(of: top + bottom) - left)
  .rotate(90, axis: X)

(boss + wing + wing.rotate(180))
  .fillet(1, edges(concave: true))
  .hole(tap, at: [0, 0], countersink: tap + 2)
