// Every edge of a block with a pocket.
// expect: {"volume": 19714.036408, "area": 5903.48768, "bodies": 1}
// source: Open CASCADE
(box(40, 40, 15) - box(20, 20, 10).translate(10, 10, 5)).fillet(2)
