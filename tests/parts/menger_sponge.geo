// A Menger sponge of level 3, cut by square bars along each axis in turn.
// expect: {"volume": 8000.0, "area": 18048.0, "bodies": 1, "genus": 1409}
// source: Open CASCADE
// reported as: elalish/manifold#183
fn bars(size, level) {
  let bar = box(size / 3, size / 3, 27, center: true)
  if level == 1 { bar } else {
    let finer = bars(size / 3, level - 1)
    bar + for i in -1..=1 { for j in -1..=1 { if i != 0 or j != 0 { finer.translate([i, j, 0] * size / 3) } } }
  }
}

let cutter = bars(27, 3)
cube(27, center: true) - cutter - cutter.rotate(90, axis: X) - cutter.rotate(90, axis: Y)
