// Flush cuts and a flush join, each turned by an awkward angle first.
// expect: {"volume": 7317.256661, "area": 3091.946891, "bodies": 1, "genus": 1}
// source: Open CASCADE
fn tilt(s) { s.rotate(37, axis: [1, 2, 3]) }
(box(30, 20, 10).tilt() + box(10, 20, 10).translate(30).tilt()
  - box(10, 10, 4).translate(3, 5, 6).tilt()
  - cylinder(3, 10).translate(22, 10, 0).tilt())
