// A T-handle whose stem is as thick as its bar.
// expect: {"volume": 21928.355298, "area": 6292.904551, "bodies": 1}
// source: Open CASCADE
(cylinder(8, 80, center: true).rotate(90, axis: Y) + cylinder(8, 40).translate(z: -40))
  .fillet(3, edges(concave: true))
  .fillet(4, left + right)
  .hole(6, at: [0, 0, -40], dir: Z, depth: 20)
