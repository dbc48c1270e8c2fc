// A rim round that uses up the top face.
// expect: {"volume": 1439.896633, "area": 706.858347, "bodies": 1}
// source: Open CASCADE
cylinder(5, 20).fillet(5, top)
