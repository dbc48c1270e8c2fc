// Two cubes that share only an edge.
// expect: {"volume": 2000.0, "area": 1200.0}
// source: Open CASCADE
cube(10) + cube(10).translate(10, 10, 0)
