// A door wedge with grip grooves.
// expect: {"volume": 47878.92807, "area": 10415.457933, "bodies": 1}
// source: Open CASCADE
(wedge(100, 35, 28) - for i in 0..4 { cylinder(2, 35).rotate(-90, axis: X).translate(20 + 12 * i, 0, 22.6 - 3.36 * i) })
  .fillet(1)
