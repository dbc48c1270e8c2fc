// A coil spring printed in one piece with its two screw-on end plates.
// expect: {"volume": 14188.130144, "area": 7870.978731, "bodies": 1}
// source: Open CASCADE
param coil = 12 in 10..20
param wire = 3.6 in 3..4
param pitch = 9 in 8..12
param turns = 4 in 2..8

let height = pitch * turns
let spring = helix(coil, pitch, turns).pipe(d: wire)
let plate = cylinder(coil + 5, 6, center: true) + cylinder(coil - 5, 7)
let seat = plate
  .fillet(1, edges(concave: true))
  .chamfer(0.8, edges(convex: true))
  .hole("M4", at: [0, 0], countersink: 8)

seat + spring + seat.mirror(Z, about: [0, 0, height / 2])
