// What runs, but likely does not do what it says.
box(40, 30, 10).pocket(circle(3).translate(30, 20)) // warning: this pocket misses the solid
// hint: puts its centre at [50, 35, 10]
// ---
box(40, 30, 10).boss(circle(3).translate(30, 20), 5).fillet(1, top) // warning: this boss floats
// ---
box(40, 30, 10).boss(circle(3).translate(20, 15, 2), 5) // warning: this boss lies inside the solid
// ---
box(40, 20, 5).rib(segment([10, 10, 15], [30, 10, 15]), 2, draft: -30) // warning: this rib floats
// ---
circle(2).on("yz").translate(0, 20, 0).sweep(arc([0, 20], [20, 0], [0, -20])) // warning: runs 20 beside the curve
// ---
circle(3).translate(10, 0, 20).revolve() // warning: drops its move to [0, 0, 20]
// ---
cube(1/4in) // warning: `1/4in` is 1 divided by 4in
// ---
cube(2 * 5/4in) // warning: `5/4in` is 5 divided by 4in
// ---
cube(1).translate([1, 2], 3) // warning: `y` is given twice, and the two add up to 5
// ---
cube(1).translate([1, 2, 3], z: 4) // warning: `z` is given twice, and the two add up to 7
// ---
use std.seats
seats.insert_boss("M3", 10, wall: -1) // warning: `wall` is -1
// at: insert_boss("M3", 10, wall: -1)
// ---
use std.gears
[-3].map(|h| gears.rack(1, 3, h))[0] // warning: a thickness of -3
// ---
for i in 0..3 { warn("once", hint: "in one place") } // warning: once
// --- and what is as it was meant
let bar = box(40, 30, 10).pocket(circle(0.01), 0.01).boss(circle(3).translate(20), 5)
assert(bar.topology().bodies == 1)
assert(100 / 2in > 1 and 3mm / 4in < 1 and 1 / 4mm == 0.25 and 1in / 4 == 6.35 and 50 / 25.4in < 1)
assert([0, 0].translate([1, 2], z: 3) == [1, 2, 3] and [0, 0].translate(X, y: 2) == [1, 2])
let rail = segment([5, 0, 0], [5, 0, 9])
let meant = [circle(8).sweep(rail), circle(1).translate(20).sweep(rail), circle(1).on("xz").translate(5, 0, 9).revolve()]
