// Every edge of an L: convex rounds run round a concave one.
// expect: {"volume": 9624.634682, "area": 3447.053549, "bodies": 1}
// source: Open CASCADE
polygon([[0, 0], [40, 0], [40, 8], [8, 8], [8, 30], [0, 30]]).extrude(20).fillet(2)
