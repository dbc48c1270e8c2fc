// A tray with dividers lower than its rim.
// expect: {"volume": 16794.252688, "area": 16510.097141, "bodies": 1}
// source: Open CASCADE
let tray = rect(64, 54, radius: 5).extrude(16).shell(2, open: top)
(tray + for x in [16, 31, 46] { box(2, 52, 10).translate(x, 1, 1) } + box(62, 2, 10).translate(1, 26, 1))
  .fillet(0.8, edges(concave: true))
  .chamfer(0.5, top)
