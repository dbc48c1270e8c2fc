// A forged bell crank. One half is drafted from the parting plane and blended, and then mirrored.
//
//   geo build examples/bell_crank.geo -o crank.stl -D spread=90
param spread = 105 in 90..120

let [hub, long, short] = [circle(17), circle(10).translate(72), circle(9).translate(50).rotate(spread)]
let outline = (hull(hub, long) + hull(hub, short)).fillet(22, corners(concave: true))
let pockets = (outline.offset(-4.5) - (hub + long + short).offset(2)).fillet(2.5)

outline.offset(-1).extrude(6, draft: 5)
  .pocket(pockets.translate(z: 6), 4, draft: 7, tag: "pocket")
  .fillet(1.2, edges(of: "pocket", concave: true))
  .join([hub.extrude(12, draft: 5), (long + short).extrude(9, draft: 5)], fillet: 1.5)
  .fillet(0.8, edges(convex: true) - bottom)
  .hole(20, at: [0, 0], countersink: 21.5)
  .hole(9, at: [long.centroid(), short.centroid()], countersink: 10.5)
  .mirror(Z, keep: true)
  .color("goldenrod")
