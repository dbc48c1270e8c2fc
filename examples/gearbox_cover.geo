// A cast cover for two gears: drafted, hollow and ribbed, with fillets that run over each other.
let outline = hull(circle(36), circle(22).translate(56))
let bolts = [[0, 43], [-37, 21], [75, 22]].mirror(Y, keep: true)
let flange = (outline.offset(5) + circle(7.5).at(bolts)).fillet(8, corners(concave: true))
let dome = outline.extrude(20, draft: 6).fillet(7, top)

let cover = dome.join([cylinder(13, 36), cylinder(9, 29).translate(56)].map(|c| c.draft(3)), fillet: 3)
for angle in range(0, 360, 72) {
  cover = cover.rib(segment([11, 0, 33], [26, 0, 20]).rotate(angle), 3, draft: 3, tag: "rib")
}
cover
  .fillet(1.2, edges(of: "rib", concave: true))
  .fillet(0.8, edges(of: "rib", convex: true))
  .join(flange.extrude(5), fillet: 3)
  .cut(dome.offset(-3, faces() - bottom))
  .hole(16, at: [0, 0], counterbore: [19, 6])
  .hole(10, at: [56, 0], counterbore: [13, 4])
  .hole("M5", at: bolts, countersink: true)
