// A pair of herringbone gears. Mates have opposite hands.
use std.gears

let pinion = gears.herringbone(2, 10, 14, helix: 30, bore: 5)
let wheel = gears.herringbone(2, 15, 14, helix: -30, bore: 8)

{pinion: pinion, wheel: gears.meshed(wheel, 2, 15, 10)}
