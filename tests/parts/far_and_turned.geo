// A filleted part made far from the origin at an awkward angle.
// expect: {"volume": 10858.311461, "area": 4467.817307, "bodies": 1}
// source: Open CASCADE
(box(40, 40, 5) + cylinder(8, 15).translate(20, 20, 5)).rotate(33, axis: [3, 1, 2]).translate(900, -400, 250).fillet(1.5)
