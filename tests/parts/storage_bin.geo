// A grid storage bin with stepped, chamfered feet, magnet pockets and a rounded floor.
// expect: {"volume": 28332.293741, "area": 22013.990907, "bodies": 1}
// source: Open CASCADE
param cells = 2 in 1..5
param height = 35 in 21..70
param wall = 1.2 in 0.8..2

let pitch = 42
let toe = rect(37.2, 37.2, center: true, radius: 1.6).extrude(2.6).chamfer(0.8, bottom)
let step = rect(41.5, 41.5, center: true, radius: 3.75).extrude(3).chamfer(2.15, bottom)
let magnets = [[13, 13, 0], [-13, 13, 0], [-13, -13, 0], [13, -13, 0]]
let foot = (toe + step.translate(z: 2.6)).hole(6.5, at: magnets, dir: Z, depth: 2.4)
let feet = for i in 0..cells { foot.translate(x: pitch * (i - (cells - 1) / 2)) }

let tub = rect(cells * pitch - 0.5, 41.5, center: true, radius: 3.75)
  .extrude(height - 5.6)
  .shell(wall, open: top)
  .fillet(1.5, edges(concave: true))
  .chamfer(0.4, top)

tub.translate(z: 5.6) + feet
