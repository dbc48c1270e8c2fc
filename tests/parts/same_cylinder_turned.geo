// A rod cut from a hole that it fills exactly, after a turn about its own axis.
// expect: {"volume": 7869.026645, "area": 3150.796447, "bodies": 1, "genus": 1}
// source: Open CASCADE
box(30, 30, 10, center: "xy") - cylinder(6, 10) + cylinder(6, 10).rotate(7) - cylinder(6, 10).rotate(20)
