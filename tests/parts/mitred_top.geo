// The four top edges of a box rounded.
// expect: {"volume": 23739.955682, "area": 5014.637122, "bodies": 1}
// source: Open CASCADE
box(40, 30, 20).fillet(3, top)
