// The joint of two rods.
// expect: {"volume": 20616.723622, "area": 4979.659772, "bodies": 1}
// source: Open CASCADE
(cylinder(10, 60, center: true).rotate(90, axis: Y) + cylinder(6, 25)).fillet(2, edges(concave: true))
