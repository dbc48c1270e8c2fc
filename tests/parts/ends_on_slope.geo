// A round that runs out through a sloping face.
// expect: {"volume": 7926.631927, "area": 2504.29664, "bodies": 1}
// source: Open CASCADE
(box(40, 20, 15) & halfspace([1, 0.4, 0.7], offset: 28)).fillet(4, edges(between: [top, front]))
