// The top of an L: a mitre at an inside corner.
// expect: {"volume": 9802.890822, "area": 3669.557489, "bodies": 1}
// source: Open CASCADE
polygon([[0, 0], [40, 0], [40, 8], [8, 8], [8, 30], [0, 30]]).extrude(20).fillet(2, top)
