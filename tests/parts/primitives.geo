// Every primitive, side by side.
// expect: {"volume": 3764.81814, "area": 3161.403934, "bodies": 11, "genus": 1}
// source: Open CASCADE
union([
  box(10, 8, 6),
  cylinder(4, 9).translate(20),
  sphere(5).translate(35),
  cone(5, 9).translate(50),
  cone(5, 9, top: 2).translate(65),
  torus(5, 1.5).translate(80),
  prism(6, 5, 7).translate(95),
  pyramid(4, 5, 8).translate(110),
  pyramid(5, 5, 8, top: 2).translate(125),
  wedge(10, 6, 8).translate(135),
  box(10, 8, 6, radius: 2).translate(150),
])
