// The dragon curve raised on a ball and engraved in a cylinder.
param level = 8 in 2..10

let dragon = dragon(level).scale(30)
let ball = sphere(22).color("ivory")
  .emboss(dragon.color("crimson"), 0.8, on: faces(kind: "sphere"), at: [15, -15, 12], center: true)
let drum = cylinder(20, 42, center: true).color("lightsteelblue")
  .emboss(dragon.color("navy"), -0.8, on: faces(kind: "cylinder"), at: [14, -14, 0], center: true)

{ball: ball, drum: drum.translate(36, 36)}
