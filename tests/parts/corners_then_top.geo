// A round that runs along earlier, larger ones.
// expect: {"volume": 23460.397414, "area": 4870.810461, "bodies": 1}
// source: Open CASCADE
box(40, 30, 20).fillet(5, edges(parallel: Z)).fillet(2, top)
