// A duct from a square fan to a round hose, which may sit off to one side.
//
//   geo build examples/duct.geo -o duct.stl -D shift=0
param fan = 80 in 60..140
param hose = 50 in 30..100
param rise = 60 in 40..120
param shift = 15 in 0..30
param wall = 2 in 1.2..3

// The whole passage, grown by `by` all round: a square collar, the transition and a round spigot.
fn passage(by) {
  let square = rect(fan + 2 * by, fan + 2 * by, center: true)
  let round = circle(hose / 2 + by).translate(x: shift)
  loft([square, square.translate(z: 10), round.translate(z: 10 + rise), round.translate(z: 30 + rise)])
}

let screws = circle(d: 4.5).at(grid(2, 2, fan + 16, center: true))
let plate = (rect(fan + 28, fan + 28, center: true, radius: 6) - screws).extrude(3)

(passage(wall) + plate - passage(0)).color("seagreen")
