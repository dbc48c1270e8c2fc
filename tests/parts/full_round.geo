// Rounds that use up both end faces.
// expect: {"volume": 7570.796327, "area": 2585.398163, "bodies": 1}
// source: Open CASCADE, as an extruded slot
box(40, 10, 20).fillet(5, edges(parallel: Z))
