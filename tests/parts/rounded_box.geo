// Every edge of a box rounded.
// expect: {"volume": 23340.849375, "area": 4726.265362, "bodies": 1}
// source: Open CASCADE
box(40, 30, 20).fillet(3)
