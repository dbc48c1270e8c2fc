// The top of a star: sharp and blunt mitres.
// expect: {"volume": 3498.928841, "area": 1914.382957, "bodies": 1}
// source: Open CASCADE
polygon(for i in 0..10 {
  let r = if i % 2 == 0 { 20 } else { 10 }
  [r * cos(36 * i), r * sin(36 * i)]
}).extrude(6).fillet(1, top)
