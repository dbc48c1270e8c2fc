box(40, 30, 10).defeature(top).volume() // error: never meet
// ---
cylinder(10, 20).defeature(top).volume() // error: never meet
// ---
cube(10).defeature(faces()).volume() // error: nothing is left
// ---
cube(10).defeature(edges()).volume() // error: faces are wanted
// ---
(cylinder(5, 10) + sphere(5).translate(z: 10)).draft(5).volume() // error: runs smoothly into the sphere
