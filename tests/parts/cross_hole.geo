// The mouths of a hole across a rod.
// expect: {"volume": 18275.843717, "area": 4684.407723, "bodies": 1, "genus": 1}
// source: Open CASCADE
(cylinder(10, 60, center: true).rotate(90, axis: Y) - cylinder(3, 40, center: true).tag("bore")).fillet(1, "bore")
