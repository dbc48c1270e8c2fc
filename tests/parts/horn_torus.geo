// A circle that touches the axis turns into a torus pinched at its centre, joined with a cube beside it (scaled by 10).
// expect: {"volume": 20739.208802, "area": 4547.84176}
// source: Open CASCADE
// reported as: openscad/openscad#5376
circle(10).translate(x: 10).revolve() + cube(10).translate(x: 30)
