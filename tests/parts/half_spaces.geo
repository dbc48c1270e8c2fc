// A ball trimmed by two half-spaces.
// expect: {"volume": 4619.188394, "area": 1542.521993, "bodies": 1}
// source: Open CASCADE
(sphere(12) & halfspace(Z, offset: 5)) - halfspace([1, 0, 1], offset: -6)
