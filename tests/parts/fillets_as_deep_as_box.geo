// Two corner fillets whose radius is the whole depth of the box (scaled by 10).
// expect: {"volume": 12283.185307, "bodies": 1, "genus": 0}
// source: BelfrySCAD/BOSL2#876
box(70, 20, 10).fillet(20, edges(parallel: Z, max: Y))
