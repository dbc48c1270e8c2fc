// Two leaning wedges meet only along their common ridge (scaled by 10, drawn from the side).
// expect: {"volume": 3000.0, "area": 2079.096646}
// source: Open CASCADE
// reported as: openscad/openscad#591
let blade = polygon([[5, 0], [15, 0], [0, 30]]).extrude(10, center: true).rotate(90, axis: X)
blade + blade.mirror(X)
