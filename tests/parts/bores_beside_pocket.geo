// Confined cuts whose cap folds back over the walls of a pocket.
// expect: {"volume": 407435.540141, "area": 48240.975954, "bodies": 1}
// source: Open CASCADE
let body = cylinder(36, 13)
  - prism(3, 11.0, 40).translate(11, -6, 5)
  + cylinder(3, 45).rotate(90, axis: Y).translate(0, -12, 6.5)
  - cylinder(4, 90, center: true).translate(8, 9, 0)
  - cylinder(4, 90, center: true).rotate(9, axis: Y).translate(3, -8, 0)
body.scale(2)
