// A plate with rounded corners and four holes.
// expect: {"volume": 11594.159265, "area": 5837.486678, "bodies": 1, "genus": 4}
// source: Open CASCADE
box(60, 40, 5)
  .fillet(6, edges(parallel: Z))
  .hole(4, at: [[8, 8], [52, 8], [8, 32], [52, 32]])
