// Two corner fillets whose radius is the whole depth of the box (scaled by 10).
// expect: {"volume": 12283.185307, "bodies": 1, "genus": 0}
// source: closed form, 70 * 20 * 10 - 2 * 10 * 20^2 (1 - pi / 4)
// reported as: BelfrySCAD/BOSL2#876
box(70, 20, 10).fillet(20, edges(parallel: Z, max: Y))
