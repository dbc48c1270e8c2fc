// The root of a square boss.
// expect: {"volume": 9037.404145, "area": 4367.929189, "bodies": 1}
// source: Open CASCADE
(box(40, 40, 5) + box(10, 10, 10).translate(15, 15, 5)).fillet(2, edges(concave: true))
