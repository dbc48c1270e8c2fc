// A square with one side on the axis, turned 135 degrees, beside a cube.
// expect: {"volume": 2178.097245, "area": 1271.238898, "bodies": 2, "genus": 0}
// source: Open CASCADE
// reported as: openscad/openscad#5741
rect(10, 10).revolve(135).translate(x: 30) + cube(10)
