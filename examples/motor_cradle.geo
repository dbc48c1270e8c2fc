// A motor from a STEP file, with its shaft cut short, in a cradle that is built round it.
// geo motor_cradle.geo -o cradle.stl --part cradle
param clearance = 0.3 in 0.1..1
param wall = 3 in 2..5

let motor = import("files/motor.step", parts: true)
let housing = motor[0]
let shaft = (motor[1] & box(10, 10, 48, center: "xy")).chamfer(0.4, top)

// Without its screw holes, and a little larger, the housing is the pocket that it needs.
let holes = faces(radius: 1.25) + faces(z: 27)
let pocket = housing.defeature(holes).offset(clearance)
let half = housing.size().x / 2 + clearance + wall
let block = box(2 * half, half, 32 + 2 * wall).translate(-half, -half, -wall)
let foot = box(2 * half + 24, 4, 32 + 2 * wall).translate(-half - 12, -half, -wall)
let spots = for x in [-half - 7, half + 7] {
  for z in [5, 27] { [x, 4 - half, z] }
}
let stand = block.join(foot, fillet: 2).hole("M4", at: spots, dir: -Y)
let cradle = (stand - pocket - cylinder(d: 7 + 2 * clearance, h: 20).translate(z: 30))
  .color("steelblue")

{
  cradle: cradle.rotate(90, axis: X),
  housing: housing.rotate(90, axis: X),
  shaft: shaft.rotate(90, axis: X),
}
