// Four chamfers that meet where two equal pipes touch.
// expect: {"volume": 13396.330238, "area": 3775.3916, "bodies": 1}
// source: Open CASCADE
(cylinder(8, 40, center: true).rotate(90, axis: Y) + cylinder(8, 40, center: true)).chamfer(1, edges(concave: true))
