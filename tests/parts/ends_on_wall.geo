// Rounds that end against a higher wall, which they must not cut.
// expect: {"volume": 14276.389342, "area": 4877.592895, "bodies": 1}
// source: Open CASCADE
(box(40, 20, 10).tag("arm") + box(8, 40, 25).translate(0, -10, 0)).fillet(3, edges(parallel: X, within: [[8, 0, 10], [40, 20, 10]]))
