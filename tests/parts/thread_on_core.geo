// A V thread whose root lies exactly on its core, trimmed flush at both ends.
// expect: {"volume": 1591.740278, "bodies": 1, "genus": 0}
// source: closed form, by Pappus: pi 4^2 * 20 + 6 * 2 pi (4 + 2 / 3) * 20 / 6
// reported as: CadQuery/OCP#198
let thread = polygon([[4, -9], [6, -6], [4, -3]]).revolve(6 * 360, pitch: 6)
cylinder(4, 20) + (thread & box(20, 20, 20, center: "xy"))
