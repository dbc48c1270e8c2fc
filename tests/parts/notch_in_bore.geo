// A small flush cut nicks the edge of a large hole in a plate.
// expect: {"volume": 24449.241859, "area": 18340.391774, "bodies": 1, "genus": 1}
// source: Open CASCADE
// reported as: KittyCAD/modeling-app#7207
box(150, 80, 3, center: "xy") - cylinder(35, 3) - cylinder(2.7, 3).translate(x: 33)
