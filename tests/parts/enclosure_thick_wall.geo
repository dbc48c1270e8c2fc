// Walls thicker than the corner radius.
// expect: {"volume": 19543.714587, "area": 20043.756616, "bodies": 1}
// source: Open CASCADE
box(80, 50, 25).fillet(1.5, edges(parallel: Z)).shell(2, open: top)
