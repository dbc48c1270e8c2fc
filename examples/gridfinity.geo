// Two Gridfinity bins on a baseplate: one with compartments, and a block with holes for screwdriver bits.
use std.gridfinity

let bin = gridfinity.bin(2, 1, 4, divisions: [3, 1], scoop: 12, label: 10)
let block = gridfinity.bin(1, 1, 2, divisions: none, lip: false)
  .pocket(regular_polygon(6, flats: 6.6).at(grid(3, 3, 11, center: true)), 8)

{
  plate: gridfinity.baseplate(2, 2).color("dimgray"),
  bin: bin.translate(y: 21).color("orange"),
  bits: block.translate(gridfinity.cells(2, 2)[0]).color("steelblue"),
}
