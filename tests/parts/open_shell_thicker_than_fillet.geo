// An open box with walls thicker than its fillets, so the pocket is sharp; the rim is left unrounded.
// expect: {"volume": 13940.990888, "area": 7354.980351, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: materializr-cad/materializr#30
cube(30).fillet(3.1, edges(parallel: Z) + bottom).shell(4, open: top)
