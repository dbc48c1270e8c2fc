// A triangle with a side on the axis, turned half way round.
// expect: {"volume": 523.598776, "area": 479.22378, "bodies": 1, "genus": 0}
// source: Open CASCADE
// reported as: openscad/openscad#4444
polygon([[0, 0], [10, 0], [0, 10]]).revolve(180)
