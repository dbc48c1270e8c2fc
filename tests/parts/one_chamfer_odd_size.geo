// One chamfered corner on a tile whose size is not a round number.
// expect: {"volume": 811.045025, "area": 967.430657, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: BelfrySCAD/BOSL2#894
let d = 20.1
box(d, d, d / 10, center: true).chamfer(d / 20, edges(parallel: Z, max: [1, 1, 0]))
