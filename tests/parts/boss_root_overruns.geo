// A root fillet wider than its plate ends on the sides of the plate.
// expect: {"volume": 7120.675072, "area": 2894.74493, "bodies": 1}
// source: Open CASCADE, on a wider plate that is then trimmed
(box(40, 20, 5) + cylinder(8, 15).translate(20, 10, 5)).fillet(3, edges(concave: true))
