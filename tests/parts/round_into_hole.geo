// A round that runs over the rim of a hole.
// expect: {"volume": 11615.275999, "area": 3871.304072, "bodies": 1}
// source: Open CASCADE, with the hole cut after the round
box(40, 30, 10).hole(6, at: [5, 15]).fillet(4, edges(between: [top, left]))
