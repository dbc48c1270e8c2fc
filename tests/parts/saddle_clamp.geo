// A pipe saddle with two feet and a web.
// expect: {"volume": 7371.96666, "area": 4412.702497, "bodies": 1}
// source: Open CASCADE
let hoop = cylinder(16, 20, center: true).rotate(90, axis: X) & box(80, 20, 30, center: "xy")
let web = polygon([[-30, 4], [30, 4], [8, 18], [-8, 18]]).extrude(3, center: true).rotate(90, axis: X)
((hoop + box(70, 20, 4, center: "xy") + web) - cylinder(12, 30, center: true).rotate(90, axis: X))
  .fillet(1.2, edges(concave: true))
  .fillet(0.5, edges(convex: true))
