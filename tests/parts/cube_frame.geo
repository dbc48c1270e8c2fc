// A ball breaks through all six faces of a cube and leaves a frame.
// expect: {"volume": 2129.058159, "area": 3357.964734, "bodies": 1, "genus": 5}
// source: Open CASCADE
// reported as: Haskell-Things/ImplicitCAD#20
cube(30, center: true) - sphere(20)
