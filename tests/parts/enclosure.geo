// A rounded box hollowed out.
// expect: {"volume": 18711.774246, "area": 19206.983679, "bodies": 1}
// source: Open CASCADE
box(80, 50, 25).fillet(6, edges(parallel: Z)).fillet(3, bottom).shell(2, open: top)
