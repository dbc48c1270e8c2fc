// Two fillets use up the side of a plate between them and leave a half round.
// expect: {"volume": 3785.398163, "bodies": 1, "genus": 0}
// source: closed form, 20 * 20 * 10 - 2 * 20 * 5^2 (1 - pi / 4)
// reported as: realthunder/FreeCAD_assembly3#1017
box(20, 20, 10).fillet(5, edges(parallel: Y, max: X))
