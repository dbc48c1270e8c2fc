// The neck between a cone and a ball.
// expect: {"volume": 4218.928458, "area": 1669.566025, "bodies": 1}
// source: Open CASCADE
(cone(10, 20, top: 3) + sphere(7).translate(z: 23)).fillet(2, edges(concave: true))
