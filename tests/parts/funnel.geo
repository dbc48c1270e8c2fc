// A funnel with a slant-cut spout and a hanging tab on its rim.
// expect: {"volume": 21504.231778, "area": 26326.206258, "bodies": 1}
// source: Open CASCADE
param mouth = 90 in 60..140
param spout = 12 in 10..20
param wall = 1.6 in 1.2..2.4

let r = mouth / 2
let height = 85
let bowl = cone(spout / 2, height - 35, top: r).translate(z: 35)
let body = (cone(spout / 2 - 1.5, 35, top: spout / 2) + bowl).fillet(15, edges(concave: true))
let rim = (circle(r + 4) + slot(44, 18).translate(x: r)).extrude(3).translate(z: height)
  .fillet(6, edges(concave: true))
  .hole(2 * r - 2 * wall, at: [0, 0])
  .hole(7, at: [r + 13, 0])
  .fillet(1, top)
let inside = polygon([[0, 0], [spout / 2 - 1.5 - wall, 0], [spout / 2 - wall, 36], [r - wall, height], [0, height]])

(body - inside.revolve().fillet(15, edges(concave: true)) + rim) & halfspace([0.6, 0, -1], offset: -4)
