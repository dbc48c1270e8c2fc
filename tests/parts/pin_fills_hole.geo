// A hole is its full size, so a pin of that size fills it without a gap.
// expect: {"volume": 442.411501, "area": 416.548668, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: openscad/openscad#3552
box(10, 10, 4, center: "xy").hole(3, at: [0, 0]) + cylinder(d: 3, h: 10).translate(z: -3).rotate(17)
