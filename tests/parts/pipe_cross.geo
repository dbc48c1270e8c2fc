// A cross fitting with four equal arms.
// expect: {"volume": 22232.482945, "area": 15288.528407, "bodies": 1}
// source: Open CASCADE
let arm = cylinder(12, 70, center: true).rotate(90, axis: X)
let bore = cylinder(9, 70, center: true).rotate(90, axis: X)
((arm + arm.rotate(90)).fillet(3, edges(concave: true)) - bore - bore.rotate(90))
  .chamfer(1, left + right + front + back)
