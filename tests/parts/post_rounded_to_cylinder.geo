// Four fillets of half the width turn a square post into a cylinder (scaled by 10).
// expect: {"volume": 196.349541, "bodies": 1, "genus": 0}
// source: closed form, pi 2.5^2 * 10
// reported as: BelfrySCAD/BOSL2#971
box(5, 5, 10).fillet(2.5, edges(parallel: Z))
