// A combination wrench, whose handle is a spline between its two heads.
param size = 13 in 12..14

let [open_end, ring_end] = [[0, 0], [-116, -20]]
let spine = path(open_end, heading: 180).spline_to([ring_end], smooth: true, tangent: 180)
let heads = circle(15).translate(open_end) + circle(11).translate(ring_end)
let blank = (heads + spine.stroke(12)).fillet(18, corners(concave: true))

let jaw = slot(open_end + [2, 0], open_end + [30, 0], size + 0.2).rotate(15)
let star = regular_polygon(6, flats: size + 0.2).around(12).translate(ring_end)
let groove = (blank.offset(-3) - heads.offset(5.5)).fillet(2)

let half = (blank - jaw).fillet(1).extrude(3, draft: 4)
  .pocket(groove.translate(z: 3), 1.2, draft: 20)
  .fillet(0.6, top)
(half.mirror(Z, keep: true) - star.extrude(10, center: true)).color("silver")
