// A pinion that drives a wheel and a rack. Change `turn`, and all three stay in mesh.
use std.gears

param turn = 0 in -90..90
let module = 2

let pinion = gears.spur(module, 12, 8, bore: 5).rotate(turn)
let wheel = gears.spur(module, 28, 6, bore: 8) - cylinder(4.5, 6).at(polar(6, 14))
let radius = gears.dimensions(module, 12).pitch / 2
let rack = gears.rack(module, 10, 6).translate(x: (turn / 30 - 5) * PI * module, y: -radius).rotate(-90)

{pinion: pinion, wheel: gears.meshed(wheel, module, 28, 12, turn), rack: rack}
