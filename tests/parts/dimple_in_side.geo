// A ball takes a shallow dimple from one side of a cube (scaled by 10).
// expect: {"volume": 7345.501531, "bodies": 1, "genus": 0}
// source: closed form, the cube less a cap of height 5: 20^3 - pi 5^2 (30 - 5) / 3
// reported as: gumyr/build123d#590
cube(20, center: true) - sphere(10).translate(x: -15)
