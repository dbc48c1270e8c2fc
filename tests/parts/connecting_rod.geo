// A connecting rod with a tapered beam, a pocket on each side and an oil hole.
// expect: {"volume": 16597.43315, "area": 8635.307999, "bodies": 1}
// source: Open CASCADE
param centres = 90 in 70..140
param big = 30 in 24..36
param small = 14 in 10..18

let beam = polygon([[0, -11], [centres, -7], [centres, 7], [0, 11]])
let eyes = circle(d: big + 12) + circle(d: small + 10).translate(x: centres)
let pocket = (beam.offset(-3, join: "sharp") - eyes.offset(3)).extrude(4)
  .fillet(2.5, edges(parallel: Z))
  .translate(z: 2).tag("pocket")
let blank = (beam + eyes).extrude(10, center: true).fillet(12, edges(concave: true))

(blank - pocket - pocket.mirror(Z))
  .fillet(1.2, edges(of: "pocket", concave: true))
  .fillet(0.8, edges(convex: true))
  .hole(big, at: [0, 0], countersink: big + 1.5)
  .hole(small, at: [centres, 0], countersink: small + 1.5)
  .hole(2, at: [centres, 0, 0], dir: X)
