// Turns, a mirror and a scale.
// expect: {"volume": 645.0, "area": 725.252364, "bodies": 3}
// source: Open CASCADE
let tooth = wedge(10, 4, 6).translate(5, 1, 0).rotate(25).rotate(10, axis: [1, 1, 0], about: [5, 0, 0])
tooth + tooth.mirror(X) + tooth.scale(1.5).translate(z: 20)
