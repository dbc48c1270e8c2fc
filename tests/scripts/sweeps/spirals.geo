// By Pappus, a volume is the section's area times the way that its centroid goes round the axis.
fn check(solid, area, first, last, turns) {
  assert_near(solid.volume() / (area * PI * (first + last) * turns), 1, within: 1e-4)
  assert(solid.topology().bodies == 1)
}
let tooth = polygon([[9, -1], [11, 0], [9, 1]])
check(tooth.revolve(5 * 360, pitch: 3, grow: -0.5), 2, 29 / 3, 29 / 3 - 2.5, 5)
check(tooth.mirror(X).revolve(720, pitch: 3, grow: 1), 2, 29 / 3, 29 / 3 + 2, 2)
check(tooth.revolve(-720, pitch: 3, grow: 1), 2, 29 / 3, 29 / 3 - 2, 2)
check(circle(1).translate(5).revolve(900, grow: 3), PI, 5, 12.5, 2.5)
check(tooth.revolve(90, grow: 4), 2, 29 / 3, 32 / 3, 0.25)
let strip = rect(1, 4).translate(5)
let spring = strip.revolve(3 * 360, grow: 2)
check(spring, 4, 5.5, 11.5, 3)
assert(spring.topology().faces == 6 and len(spring.select(top)) == 1)
assert(spring.contains([0, 8, 2]) and not spring.contains([0, 7, 2]))
// Turns that touch leave no wall between them, and those that overlap count once.
check(strip.revolve(3 * 360, grow: 1), 4, 5.5, 8.5, 3)
let wound = rect(2, 4).translate(5).revolve(2 * 360, grow: 1)
assert_near(wound.volume(), 4 * PI * (8 ^ 2 + 8 + 1 / 3 - 5 ^ 2 - 5 - 1 / 3), within: 0.05)
// --- a tapered thread on its core
let thread = polygon([[8.5, -1], [10.5, 0], [8.5, 1]]).revolve(4 * 360, pitch: 3, grow: -0.3)
let plug = cone(9.2, 16, top: 7.6).translate(z: -2) + thread
assert(plug.topology().bodies == 1 and plug.topology().genus == 0)
// --- a sweep through several sections
let rail = segment([0, 0, 0], [0, 0, 10])
assert_near([circle(4), circle(2)].sweep(rail).volume(), PI * 10 / 3 * (16 + 8 + 4), within: 0.03)
// The radius is the parabola 2 + 8 t (1 - t), whose square has the mean 172 / 15.
let bend = path([0, 0]).ahead(10).bend(20, 90)
let swollen = [circle(2), circle(4), circle(2)].sweep(bend)
assert_near(swollen.volume() / (PI * 172 / 15 * bend.length()), 1, within: 1e-4)
let duct = [rect(8, 6, center: true), circle(3)].sweep(bend)
assert_near(duct.select(faces(kind: "plane", normal: -X))[0].area, 48, within: 0.005)
assert_near(duct.select(faces(kind: "plane", normal: Y))[0].area, 9 * PI, within: 0.005)
// ---
circle(1).translate(5).revolve(3 * 360, grow: -2) // error: shrinks onto the axis after 720 degrees
// ---
[circle(1), circle(2)].sweep(polyline([[0, 0], [9, 0], [9, 9]])) // error: has a corner at [9, 0, 0]
// ---
[circle(1)].sweep(segment([0, 0], [9, 0])) // error: must be two or more
