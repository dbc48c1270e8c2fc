// A small cut beside a large mesh. The cut is confined under a cap that folds back over the flat top.
// expect: {"volume": 389282.278371, "area": 47148.58615, "bodies": 1}
// source: Open CASCADE
(prism(6, 40, 12) + sphere(7).translate(-13, 13, 11) - box(16, 12, 40, center: "xy").translate(-17, 7, 4)).scale(2)
