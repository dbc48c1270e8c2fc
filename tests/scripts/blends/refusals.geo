cube(10).fillet(8) // error: the blends overlap, and leave no face of the body
// hint: the largest fillet that works here is 5
// --- nothing is left
cube(10).fillet(20) // error: a fillet of 20 does not fit the edge from
// hint: the largest fillet that works here is 5
// --- no ball fits
cylinder(4, 20).fillet(6, top) // error: does not fit the closed edge through
// hint: the largest fillet that works here is 4
// --- nothing sharp
sphere(5).fillet(1, faces()) // error: there is no sharp edge here to fillet
// --- nothing picked
cube(5).chamfer(1, edges(concave: true)) // error: this selector picks no edges
// hint: 12 convex line
// --- apart
cube(5).join(cube(5).translate(9), fillet: 1) // error: the two solids meet in no sharp edge
// --- a wall too thick
cube(10).shell(6) // error: nothing is left inside
// hint: the largest that works here is 4.9
// --- no wall
cube(10).shell(1, open: faces()) // error: every face is open
// --- a ball cannot lean
sphere(5).draft(3, faces()) // error: cannot be leaned
