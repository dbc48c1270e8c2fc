// A reducing pipe tee with three bolted flanges and a blended saddle.
// expect: {"volume": 98024.56208, "area": 48961.240868, "bodies": 1}
// source: Open CASCADE
param run_d = 40 in 36..60
param branch_d = 28 in 20..30
param wall = 3 in 2..5

fn flange(d) {
  let bolts = for a in [45, 135, 225, 315] { [cos(a), sin(a)] * (d / 2 + 9) }
  cylinder(d: d + 32, h: 7).chamfer(1).hole("M6", at: bolts).translate(z: 48)
}

let run = cylinder(d: run_d, h: 110, center: true) + flange(run_d) + flange(run_d).mirror(Z)
let branch = cylinder(d: branch_d, h: 55) + flange(branch_d)

(run.rotate(90, axis: Y) + branch)
  .fillet(3, edges(concave: true))
  .hole(run_d - 2 * wall, at: [55, 0, 0], dir: -X)
  .hole(branch_d - 2 * wall, at: [0, 0], depth: 55)
  .chamfer(1, edges(at: [0, branch_d / 2 - wall, 55]))
