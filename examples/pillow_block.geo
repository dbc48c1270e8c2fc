// A bearing housing whose web is tangent to its barrel, with a rib and inch bolt holes.
param height = 38 in 36..44

let boss = circle(22).translate(y: height)
let slope = tangents(boss, [34, 10])[1]
let web = slope.line_to([0, 10]).mirror(X, keep: true).close()

let base = slot(120, 46).extrude(10, draft: 3)
let barrel = boss.on("xz").extrude(36, center: true)
let rib = rect(6, 28, center: true).extrude(height - 10, draft: 2)

(base + web.on("xz").extrude(10, center: true) + barrel + rib.beside(base, Z))
  .fillet(2, edges(concave: true))
  .fillet(1, edges(convex: true) - bottom)
  .hole(30, at: [0, -18, height], dir: Y, countersink: [32, 60])
  .hole("3/8", at: [48, 0].mirror(X, keep: true), counterbore: [17, 1])
  .hole(5, at: [0, 0], depth: 5, tip: 118)
  .color("indianred")
