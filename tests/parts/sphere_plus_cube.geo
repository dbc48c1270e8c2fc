// A ball shows through all six faces of a cube.
// expect: {"volume": 599.964594, "bodies": 1, "genus": 0}
// source: gumyr/build123d#1428
sphere(5) + cube(8, center: true)
