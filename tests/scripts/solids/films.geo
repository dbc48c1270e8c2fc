// Flush faces that look opposite ways leave nothing behind, and thin solids are not taken for that.
let frame = box(40, 30, 20).shell(2, open: top) & halfspace(-Z, offset: -2)
assert_near(frame.area(), 18 * (140 + 124) + 2 * (1200 - 936))
assert(frame.topology().genus == 1)
assert_near((cube(20).shell(5) & box(20, 20, 15)).area(), 2400)

let cusp = box(8, 4, 12).translate(4) - cylinder(8, 12).translate(4)
let ramp = wedge(16, 4, 8).translate(8, 0, 8)
assert_near((cusp - (cusp - ramp)).area(), (cusp & ramp).area(), within: 0.01)

let needle = sphere(10) & box(0.01, 0.01, 40).translate(1, 2, -20)
assert_near(needle.volume() / (2e-4 * sqrt(100 - 1.005 ^ 2 - 2.005 ^ 2)), 1, within: 1e-4)
assert(needle.topology().faces == 6)
