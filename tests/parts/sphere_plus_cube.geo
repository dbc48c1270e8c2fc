// A ball shows through all six faces of a cube.
// expect: {"volume": 599.964594, "bodies": 1, "genus": 0}
// source: closed form, the cube and six caps of height 1: 8^3 + 6 pi (15 - 1) / 3
// reported as: gumyr/build123d#1428
sphere(5) + cube(8, center: true)
