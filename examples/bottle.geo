// A bottle drawn with tangent arcs, with a domed base and a thread on its neck.
param wall = 1.4 in 1..2

let side = path([0, 0]).ahead(28).ahead(70, turn: 90).bend(30, 50).bend(18, -50).ahead(16).fillet(6)
let mouth = side.point(1)
let body = side.line_to([0, mouth.y]).close().revolve()
  .cut(sphere(45).align(z: "max", to: [0, 0, 5]), fillet: 3)
  .shell(wall, open: top)

let ridge = polygon([[-0.5, 1.2], [1.2, 0.4]].mirror(Y, keep: true)).translate(mouth - [0, 11])
(body + ridge.revolve(720, pitch: 3.6)).color("mediumseagreen")
