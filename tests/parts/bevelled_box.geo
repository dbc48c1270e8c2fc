// Every edge of a box bevelled.
// expect: {"volume": 22524.0, "area": 4540.234347, "bodies": 1}
// source: Open CASCADE
box(40, 30, 20).chamfer(3)
