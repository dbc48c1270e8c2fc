// Two balls tangent to a rod all round.
// expect: {"volume": 2094.395102, "area": 942.477796, "bodies": 1, "genus": 0}
// source: Open CASCADE
cylinder(5, 20) + sphere(5) + sphere(5).translate(z: 20)
