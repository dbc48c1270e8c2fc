// Two cubes, one turned about their common edge, meet only along that edge.
// expect: {"volume": 2000.0, "area": 1200.0}
// source: Open CASCADE
// reported as: openscad/openscad#584
cube(10) + cube(10).rotate(-100, axis: X)
