// A pocket and a bore that end exactly on the faces: no film may remain.
// expect: {"volume": 5317.256661, "area": 2491.946891, "bodies": 1, "genus": 1}
// source: Open CASCADE
(box(30, 20, 10) - box(10, 10, 4).translate(3, 5, 6) - cylinder(3, 10).translate(22, 10, 0))
