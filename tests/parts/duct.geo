// A square-to-round duct on a flange.
// expect: {"volume": 43358.621552, "area": 9302.736147, "bodies": 1}
// source: Open CASCADE
let body = loft([rect(40, 40, center: true).translate(z: 3), circle(14).translate(z: 30)])
(box(52, 52, 3, center: "xy") + body + cylinder(14, 10).translate(z: 30)).fillet(2, edges(concave: true))
