// A small geared motor, as its maker might publish it.
// geo motor.geo -o motor.step
let can = cylinder(d: 25, h: 32).fillet(2, bottom) + cylinder(d: 7, h: 2.5).translate(z: 32)
let shaft = cylinder(d: 4, h: 22).chamfer(0.4, top) - box(4, 4, 18).translate(1.5, -2, 5)

{
  housing: can.hole(2.5, at: [[-8.5, 0], [8.5, 0]], depth: 5).color("silver"),
  shaft: shaft.translate(z: 34.5).color("goldenrod"),
}
