// A stepped shaft with shoulder fillets, a keyway, a circlip groove and a tapped end.
// expect: {"volume": 50207.346628, "area": 11084.086583, "bodies": 1}
// source: Open CASCADE
param journal = 20 in 15..30
param key = 6 in 5..8

let seat = journal + 5
let shaft = cylinder(d: journal, h: 120) + cylinder(d: seat, h: 60).translate(z: 25)
  + cylinder(d: seat + 8, h: 10).translate(z: 25)
let groove = (cylinder(journal, 1.3) - cylinder(d: journal - 1.6, h: 1.3)).translate(z: 110)
let keyway = slot(32, key).rotate(90).extrude(key).rotate(90, axis: X).translate(0, 3.5 - seat / 2, 61)

(shaft.fillet(1.2, edges(concave: true)).chamfer(0.8, edges(convex: true)) - groove - keyway.tag("keyway"))
  .fillet(0.4, edges(of: "keyway", concave: true))
  .hole(6.8, at: [0, 0], depth: 20, countersink: 9)
  .hole(4, at: [-journal, 0, 10], dir: X)
