// A flange with a filleted hub, chamfered rims and a counterbored bolt circle.
// expect: {"volume": 27563.722365, "area": 10952.985026, "bodies": 1, "genus": 7}
// source: Open CASCADE
let bolts = for i in 0..6 { [24 * cos(60 * i), 24 * sin(60 * i)] }

(cylinder(32, 8).tag("disc") + cylinder(d: 26, h: 25).tag("hub"))
  .fillet(3, edges(between: ["disc", "hub"]))
  .hole(16, at: [0, 0])
  .chamfer(1, top)
  .hole("M5", at: bolts, counterbore: [9.5, 4])
