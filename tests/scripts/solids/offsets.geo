// Offsets and shells whose faces pass through each other. The answers are closed forms.
fn near(a, b) { assert_near(a / b, 1, within: 2e-4) }

// Steiner's formula.
let grown = box(10, 20, 30).offset(2, join: "round")
near(grown.volume(), 6000 + 2 * 2200 + 4 * PI * 60 + 32 * PI / 3)
assert(grown.topology().faces == 26)
near(box(10, 20, 30).shell(-2, join: "round").volume(), grown.volume() - 6000)
near((box(30, 10, 10) + box(10, 30, 10)).offset(-1, join: "round").volume(), 8 * (385 - PI / 4))

// A neck too thin to hollow parts the cavity, and a flange too thin stays solid.
let dumbbell = sphere(10) + cylinder(1.5, 30) + sphere(10).translate(z: 30)
near(dumbbell.volume() - dumbbell.shell(2).volume(), 2 * 4 / 3 * PI * 512)
let cup = cylinder(8, 6) + cylinder(11, 1.6)
near(cup.volume() - cup.shell(1, open: top).volume(), PI * 49 * 5)

// A bore and a groove close.
let closed = (box(20, 20, 10) - cylinder(0.8, 10).translate(10, 10)).offset(1)
near(closed.volume(), 22 * 22 * 12)
assert(closed.topology().faces == 6)
near((box(20, 20, 10) - box(1, 20, 5).translate(8, 0, 5)).offset(1).volume(), 22 * 22 * 12)

// A face with a pole.
let dome = (ellipse(6, 8) & rect(6, 8)).revolve().shell(1, open: bottom)
assert(dome.topology().faces == 3)
assert(dome.classify([0, 0, 7]) == "on")

assert(cone(10, 15).offset(2, join: "round").topology().faces == 4)

// A curved open face that runs smoothly into the walls is cut out square to itself.
let scoop = slot(30, 10).extrude(10).shell(1, open: faces(kind: "cylinder", max: X))
near(scoop.volume(), 10 * (200 + 25 * PI) - 8 * (160 + 8 * PI + 12.5 * PI))

// A boss that stands over a bore is hollowed too.
let bored = box(70, 56, 18, center: "xy") - cylinder(6, 90, center: true).rotate(17, axis: Y).translate(-2, 4, 0)
let boss = box(19, 10, 16, center: "xy").rotate(27).rotate(15, axis: X).translate(6, 4, 12)
assert((bored + boss).shell(0.8, open: bottom).classify([6, 1, 23]) == "outside")

// Only some faces move.
let plate = box(40, 30, 10).hole(6, at: [20, 15])
near(plate.offset(-1, faces(kind: "cylinder")).volume(), 12000 - 160 * PI)
near(plate.offset(5, top).volume(), 18000 - 135 * PI)
near(wedge(20, 10, 10).offset(10, left).volume(), 0.5 * 30 * 15 * 10)

assert(cube(10).offset(-6, join: "round").volume() == 0)
near(cube(10).shell(6, join: "round").volume(), 1000)
