// Five cubes, 18 to 22 across, with their four top edges rounded and mitred.
// expect: {"volume": 40271.976316, "area": 11705.309649, "bodies": 5, "genus": 0}
// source: Open CASCADE
// reported as: KittyCAD/modeling-app#12429
union(for size in 18..=22 { cube(size).fillet(2, top).translate(x: 30 * (size - 18)) })
