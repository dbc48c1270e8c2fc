// A mug with a rounded lip, a recessed foot and a handle blended in at both ends.
// expect: {"volume": 124186.589039, "area": 55412.640997, "bodies": 1}
// source: Open CASCADE
param diameter = 80 in 70..100
param height = 95 in 90..120
param wall = 4 in 3..6

let r = diameter / 2
let mid = height / 2
let handle = path([r - 4, 0, mid - 26])
  .line_to([r + 8, 0, mid - 26])
  .arc_to([r + 8, 0, mid + 26], via: [r + 34, 0, mid])
  .line_to([r - 4, 0, mid + 26])
  .pipe(d: 11)

(cylinder(r, height).fillet(6, bottom) + handle.tag("handle"))
  .fillet(4, edges(of: "handle", concave: true))
  .hole(diameter - 2 * wall, at: [0, 0], depth: height - 7)
  .fillet(8, edges(concave: true))
  .fillet(0.4 * wall, top)
  .hole(diameter - 22, at: [0, 0, 0], dir: Z, depth: 2)
  .chamfer(1, edges(at: [r - 11, 0, 0]))
