// A split tube clamp with a pinch bolt and a mounting foot.
// expect: {"volume": 17499.157999, "area": 8203.223406, "bodies": 1}
// source: Open CASCADE
param tube = 25 in 20..35
param wall = 5 in 4..7
param width = 18 in 16..30

let r = tube / 2 + wall
let ears = rect(r + 16, 14).translate(y: -7)
let foot = rect(6, 2 * r + 30).translate(-r - 3, -r - 15)
let body = (circle(r) + ears + foot).extrude(width)
  .fillet(3, edges(concave: true))
  .fillet(2, edges(parallel: Z, convex: true))
  .hole(tube, at: [0, 0])
  .chamfer(0.8, top + bottom)
let slit = box(r + 16, 2, width).translate(y: -1)
let nut = prism(6, 8.2 / sqrt(3), 3).rotate(90, axis: X).translate(r + 8, -4, width / 2)

(body - slit - nut)
  .hole("M5", at: [r + 8, 7, width / 2], dir: -Y, counterbore: [9, 2])
  .hole("M5", at: for y in [-r - 8, r + 8] { [3 - r, y, width / 2] }, dir: -X)
