// An impeller: twisted blades, trimmed to their housing and blended into a hub of arcs.
let hub = path([0, 0]).ahead(45).ahead(3, turn: 90).arc_to([9, 32], r: -36).line_by([-9, 0]).close().revolve()
let housing = path([0, 0]).ahead(44).ahead(11, turn: 90).arc_to([26, 29], r: -19).line_by([-26, 0]).close().revolve()
let blade = path([10, 0], heading: 10).bend(45, -52).stroke(2).extrude(30, twist: 28).translate(z: 1)

hub.join((blade & housing).around(7), fillet: 0.8)
  .hole(8, at: [0, 0])
  .keyway(2, 1, on: faces(radius: 4))
  .color("lightsteelblue")
