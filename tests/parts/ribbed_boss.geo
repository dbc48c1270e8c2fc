// A screw boss with four sloping ribs.
// expect: {"volume": 7507.00629, "area": 5450.714298, "bodies": 1}
// source: Open CASCADE
let rib = polygon([[0, 3], [16, 3], [4, 17], [0, 17]]).extrude(2, center: true).rotate(90, axis: X)
(box(44, 44, 3, center: "xy") + cylinder(5, 20) + for i in 0..4 { rib.rotate(90 * i) })
  .fillet(0.6)
  .hole(4, at: [0, 0], depth: 14)
