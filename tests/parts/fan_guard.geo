// A fan guard of concentric rings and cross bars, with rounded openings.
// expect: {"volume": 6458.161417, "area": 7161.239436, "bodies": 1}
// source: Open CASCADE
param fan = 60 in 60..80
param thick = 3 in 2.5..4

let r = fan / 2 - 2
let bars = for a in [45, 135] { rect(fan * 2, 3, center: true).rotate(a) }
let gaps = union(for i in 0..3 { circle(r - 7 * i) - circle(r - 7 * i - 5) }) - bars
let s = fan / 2 - 5

(rect(fan + 2, fan + 2, center: true, radius: 5).extrude(thick) - gaps.extrude(thick))
  .fillet(1.2, edges(concave: true))
  .chamfer(0.5, top)
  .hole("M4", at: [[s, s], [-s, s], [-s, -s], [s, -s]], countersink: 7)
