// A Menger sponge of level 4, cut by rods.
fn rods(x, y, w, level) {
  if level == 0 { [] } else {
    let u = w / 3
    let smaller = for i in 0..3 { for j in 0..3 { if i != 1 or j != 1 { rods(x + i * u, y + j * u, u, level - 1) } } }
    [box(u, u, 83).translate(x + u, y + u, -41.5), smaller]
  }
}
let cut = union(rods(-40.5, -40.5, 81, 4))
cube(81, center: true) - [cut, cut.rotate(90, axis: X), cut.rotate(90, axis: Y)]
