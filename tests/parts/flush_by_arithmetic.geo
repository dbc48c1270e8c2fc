// Faces that meet only up to rounding: 0.1 added up is not quite 0.3.
// expect: {"volume": 1049.203553, "area": 1014.867259, "bodies": 1, "genus": 1}
// source: Open CASCADE
let layers = for i in 0..30 { box(20, 20, 0.1).translate(z: i * 0.1) }
union(layers) - cylinder(4, 0.1 * 3 * 10 - 0.7).translate(10, 10, 0.7) - cylinder(4, 0.7).translate(10, 10, 0)
