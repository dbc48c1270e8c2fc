// A box for a small circuit, with a screwed lid. docs/tutorial.md builds it step by step.
param length = 80 in 60..150
param width = 50 in 40..100
param height = 25 in 20..60
param wall = 2 in 1.6..3
param gap = 0.2 in 0.1..0.5 // between the lid's lip and the wall

let outline = rect(length, width, center: true, radius: 6)
let spots = grid(2, 2, [length - 20, width - 20], center: true)

let posts = cylinder(d: 7, h: height - 1).translate(z: 1).at(spots)
let body = outline.extrude(height)
  .chamfer(0.6, bottom)
  .shell(wall, open: top)
  .join(posts, fillet: 1.5)
  .hole("M3", at: spots, fit: "tap", depth: 12)
  .hole(8, at: [length / 2, 0, height / 2], dir: -X, depth: "next")

// The lid lies on its back, as it prints.
let seat = outline.offset(-wall - gap)
let vents = slot([0, -9], [0, 9], 2).at(grid(5, 1, 5, center: true))
let lid = outline.extrude(2.4)
  .chamfer(0.6, bottom)
  .pocket(vents)
  .boss(seat - seat.offset(-1.2), 3)
  .hole("M3", at: for [x, y] in spots { [x, y, 0] }, dir: Z, countersink: true)

{body: body, lid: lid.beside(body, Y, gap: 10).color("orange")}
