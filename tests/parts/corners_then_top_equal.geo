// A round that runs along earlier ones of its own radius.
// expect: {"volume": 23593.168026, "area": 4903.902574, "bodies": 1}
// source: Open CASCADE
box(40, 30, 20).fillet(3, edges(parallel: Z)).fillet(3, top)
