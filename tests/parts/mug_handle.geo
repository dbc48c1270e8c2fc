// Where a ring meets a can.
// expect: {"volume": 16367.817538, "area": 14946.211253, "bodies": 1, "genus": 1}
// source: Open CASCADE
(cylinder(20, 50) + torus(14, 3).rotate(90, axis: X).translate(22, 0, 25)).fillet(1.5, edges(concave: true))
  - cylinder(18, 50).translate(z: 3)
