// A wall bracket: two plates blended together, with countersunk screw holes and a cable pass.
//
//   geo build examples/bracket.geo -o bracket.stl -o bracket.png -D width=60
param width = 40 in 30..120
param thick = 5 in 3..8
param screw = "M4" in ["M3", "M4", "M5"]

let reach = 50
let height = 40
let rows = [8, width - 8]

let base = box(reach, width, thick)
let wall = box(thick, width, height)

(base + wall)
  .fillet(6, edges(concave: true))
  .fillet(6, edges(parallel: Z, x: reach) + edges(parallel: X, z: height))
  .hole(screw, at: for y in rows { [reach - 12, y] }, countersink: true)
  .hole(screw, at: for y in rows { [thick, y, height - 10] }, dir: -X, countersink: true)
  .hole(12, at: [reach / 2, width / 2], countersink: 13.5)
