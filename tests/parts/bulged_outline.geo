// An outline of two lines and two half circles, extruded into a slot-shaped plate.
// expect: {"volume": 452.530965, "area": 590.796447, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: earthtojake/text-to-cad#48
path([-11, -4]).line_to([11, -4]).arc_to([11, 4], via: [15, 0])
  .line_to([-11, 4]).arc_to([-11, -4], via: [-15, 0])
  .close().extrude(2)
