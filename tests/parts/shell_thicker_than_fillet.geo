// A rounded cube hollowed with walls thicker than its fillets, so the cavity is a sharp cube.
// expect: {"volume": 15649.460615, "bodies": 1}
// source: closed form, a^3 + 6 a^2 r + 3 pi a r^2 + 4 pi r^3 / 3 - 22^3, a = 23.8, r = 3.1
// reported as: materializr-cad/materializr#30
cube(30).fillet(3.1).shell(4)
