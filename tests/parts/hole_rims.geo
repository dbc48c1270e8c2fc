// Both rims of a hole rounded.
// expect: {"volume": 8155.847543, "area": 3106.70292, "bodies": 1, "genus": 1}
// source: Open CASCADE
box(30, 30, 10).hole(10, at: [15, 15]).fillet(2, edges(kind: "circle"))
