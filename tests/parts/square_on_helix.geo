// A square swept along a helix keeps its attitude to the axis.
// expect: {"volume": 1202.947066, "area": 2413.999344, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: gumyr/build123d#349
rect(2, 2, center: true).sweep(helix(6.35, 4, 7.5))
