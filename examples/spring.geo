// A compression spring whose ends are closed and ground flat.
//
//   geo build examples/spring.geo -o spring.stl -D turns=8
param coil = 20 in 10..40
param wire = 2.4 in 1..4
param pitch = 6 in 4.5..12
param turns = 5 in 2..12

// The first and the last coil are wound close, so that grinding leaves most of a ring to stand on.
let closed = 1.05 * wire
let lead = 0.25 // the turns over which the pitch changes

fn ramp(turn) { if turn < lead { max(turn, 0) ^ 2 / (2 * lead) } else { turn - lead / 2 } }
fn rise(turn) { closed * turn + (pitch - closed) * (ramp(turn - 1) - ramp(turn - 1 - turns)) }

let last = turns + lead + 2
let path = spline(for i in 0..=ceil(12 * last) {
  let turn = last * i / ceil(12 * last)
  [coil / 2 * cos(360 * turn), coil / 2 * sin(360 * turn), rise(turn) - wire / 4]
})

(path.pipe(d: wire) & cylinder(coil, rise(last) - wire / 2)).color("silver")
