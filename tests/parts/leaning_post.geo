// The root of a leaning post.
// expect: {"volume": 37612.376263, "area": 10180.581234, "bodies": 1}
// source: Open CASCADE
(box(60, 60, 10, center: "xy").translate(z: -10) + cylinder(5, 25).translate(z: -5).rotate(30, axis: X))
  .fillet(2, edges(concave: true))
