koch(11) // error: level 11 would have 4194304 segments
// ---
dragon(5000) // error: would have more than 1e308 segments
// ---
snowflake(30, 10) // error: level 30 would have 3.5e18 segments
// ---
sierpinski(13, 10) // error: level 13 would have 4782969 segments
// ---
cantor(40) // error: level 40 would have 1099511627776 intervals
// ---
menger(7, 81) // error: level 7 would have 5136777216 triangles
// ---
terrain(50, 14) // error: level 14 would have 536870912 triangles
// ---
coastline([[0, 0], [1, 0], [1, 1]], 25) // error: level 25 would have 67108864 segments
// ---
ifs([[[0.5, 0, 0], [0, 0.5, 0]], [[0.5, 0, 1], [0, 0.5, 0]]], cube(1), level: 20) // error: 1048576 copies
// ---
koch(-1) // error: at least 0
// ---
fractal([[0, 0], [9, 0]], [[0, 0], [1, 1], [3, 0]], 2) // error: must run from [0, 0] to [1, 0]
// ---
fractal(circle(5), koch(1), 2) // error: straight segments
// ---
ifs([[[2, 0, 0], [0, 2, 0]]], 10) // error: no attractor
// ---
ifs([[[0, -1, 0], [1, 0, 0]]], 10) // error: no attractor
// ---
ifs([[0.5, 0, 0, 0.5, 0, 0]], 10) // error: [[a, b, e], [c, d, f]]
// ---
ifs([[[0.5, 0, 0], [0, 0.5, 0]]], cube(1)) // error: needs `level`
// ---
similarity_dimension(4, 3) // error: between 0 and 1
// ---
box_dimension([[0, 0], [1, 1]]) // error: too little
// ---
mandelbrot(size: 100000) // error: limit of 8000
// ---
mandelbrot(size: 8000, steps: 1000000) // error: 6.4e13 steps
// ---
julia([0, 1], region: [[1, 1], [0, 0]]) // error: lower left
// ---
mandelbrot(size: 10, palette: "fier") // error: "fire"
// ---
mandelbrot(size: 10, region: [[5, 5], [6, 6]], palette: "mask").trace() // error: no part of the image
// ---
mandelbrot(size: 10).relief(height: 0.5) // error: more than the base
// ---
terrain(50, 3, height: 5, base: 6) // error: less than the height
// ---
particles(steps: 2000, rate: 1000) // error: 60000000 places
// ---
particles(vary: {speed: 1}) // error: no field `speed`
// ---
particles(force: |p, v, age| "up") // error: the result of `force`
// ---
helix(5, 2, 3).stroke(1) // error: one plane
// ---
torus(10, 3).emboss(rect(4, 30, center: true), 1, on: faces()).volume() // error: runs over itself
// ---
torus(10, 3).emboss(circle(1), -4, on: faces()).volume() // error: deeper than the face's radius
// ---
torus(10, 3).paint(circle(1).translate(y: 900), on: faces()).volume() // error: no part of the pattern
// ---
similarity_dimension([[[0.5, 0, 0], [0, 0.2, 0]]]) // error: alike in every direction
// ---
cube(10).emboss(circle(1).translate(50), 1).volume() // error: no part of the pattern
// ---
cylinder(5, 10).emboss(circle(1), -6, on: faces(kind: "cylinder")).volume() // error: deeper than the face's radius
// ---
sphere(5).emboss(circle(20), 1, on: faces()).volume() // error: far side of the ball
// ---
cone(10, 10).emboss(circle(20), 1, on: faces(kind: "cone")).volume() // error: tip of its face
// ---
cube(10).emboss(mandelbrot(size: 10), 1) // error: no size in mm
