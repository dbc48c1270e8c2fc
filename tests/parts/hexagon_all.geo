// Every edge of a hexagonal prism.
// expect: {"volume": 1532.037668, "area": 823.259711, "bodies": 1}
// source: Open CASCADE
prism(6, 10, 6).fillet(1)
