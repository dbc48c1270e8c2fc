// A boss whose chamfers run down its mitred roots and end in the plate.
// expect: {"volume": 5495.608434, "area": 2668.242448, "bodies": 1}
// source: Open CASCADE
(box(30, 30, 5, center: "xy") + box(10, 10, 15, center: "xy")).fillet(2, edges(concave: true)).chamfer(0.5, edges(convex: true))
