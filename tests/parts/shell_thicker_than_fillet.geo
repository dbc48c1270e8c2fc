// A rounded cube hollowed with walls thicker than its fillets, so the cavity is a sharp cube.
// expect: {"volume": 15649.460615, "bodies": 1}
// source: materializr-cad/materializr#30
cube(30).fillet(3.1).shell(4)
