// --- a material lasts through later operations, and a cutter's does not count
let bar = box(10, 20, 30).material("Aluminium")
assert_near(bar.mass(), 16.2)
assert_near(bar.inertia(), [[1300, 0, 0], [0, 1000, 0], [0, 0, 500]] * 16.2 / 12, within: 1e-6)
assert_near((bar - cube(10).material("steel")).rotate(30).scale(2).mass(), 108, within: 1e-6)
assert_near(bar.material("oak", density: 0.7).mass(), 4.2)
// ---
cube(1).mass() // error: this solid has no material
// ---
(cube(1).material("PLA") + sphere(1).material("brass")).mass() // error: this solid joins several materials
// ---
cube(1).material("stel") // error: the density of "stel" is not known
// hint: did you mean `steel`?
// ---
cube(1).color("tomatoe") // error: `color` must be a colour
