// A notch too small for the ball is filled, as if the rod that it lies in were longer.
let wall = box(20, 20, 20).translate(-20, -10, -10).rotate(40)
let rod = |start| cylinder(3, 15 - start, axis: X).translate(x: start)
let filled = (wall + rod(-2)).fillet(1.5, edges(concave: true, kind: "line"))
assert((wall + rod(-5)).volume() - (wall + rod(-2)).volume() > 0.2)
assert_near(filled.volume(), (wall + rod(-5)).volume(), within: 0.02)
// --- a rim that is too thin on one side narrows there, and is nowhere left sharp
let cup = sphere(8) + box(30, 30, 17, center: "xy").translate(z: -17) - cylinder(4.5, 40).translate(1, 1, -10)
let rim = edges(convex: true, within: [[-9, -9, 1], [9, 9, 9]])
let rounded = cup.fillet(2, rim) // warning: has no room, and narrows to
let sharp = edges(within: [[-9, -9, 0.1], [9, 9, 9]])
assert(sum(for edge in cup.select(sharp) { edge.length }) > 28)
assert(sum(for edge in rounded.select(sharp) { edge.length }) < 0.1)
// --- a ball with no place anywhere on its edge is not narrowed
(box(30, 30, 5) + cylinder(1, 15).translate(15, 15)).fillet(2) // error: does not fit the closed edge through
// hint: the largest fillet that works here is 1
// --- rods that touch along a line are bevelled at their rims alone
let posts = box(20, 12, 4).translate(-6, -6) + cylinder(3, 20) + cylinder(3, 20).translate(x: 6)
let bevelled = posts.chamfer(0.5, edges(convex: true, within: [[-4, -4, 4], [10, 4, 21]]))
assert_near(posts.volume() - bevelled.volume(), 2 * 2 * PI * (3 - 0.5 / 3) * 0.5 ^ 2 / 2, within: 0.02)
// --- slight kinks between curved flanks give one face for each edge, and no debris
use std.gears
let gear = gears.spur(2, 20, 8)
let edged = gear.chamfer(0.1, top)
let outline = gear.select(edges(of: top))
assert(edged.topology().faces == gear.topology().faces + len(outline))
let removed = sum(for edge in outline { edge.length }) * 0.1 ^ 2 / 2
assert_near((gear.volume() - edged.volume()) / removed, 1, within: 0.03)
// --- a cone that overhangs a bore is not cut off its plate
let perched = cylinder(30, 11) - cylinder(6, 30).translate(1, -4, -1) + cone(6.5, 6, top: 3.5).translate(z: 11)
let softened = perched.fillet(3, edges(convex: true, z: 11, within: [[-9, -12, 0], [9, 9, 20]])) // warning: leaves a part
assert(softened.topology().bodies == 1)
// --- a ring that stands in a plate keeps its handle
let handle = prism(6, 40, 13) + torus(10.5, 3).rotate(102, axis: X).translate(-3, 11, 7)
assert(handle.fillet(1.5).topology().genus == handle.topology().genus) // warning: is cut off square
// --- a fillet runs over the mitre of two smaller rounds, in whichever turn it is made
let tray = (prism(6, 20, 10) - box(8, 8, 9, center: "xy").translate(z: 6)).fillet(1, bottom)
let turned = tray.fillet(1.5, edges(parallel: Z)) // warning: leaves a part of its edge sharp
let [outside, inside] = [6 * 1.5 ^ 2 * (tan(30) - PI / 6), 4 * 4 * 1.5 ^ 2 * (1 - PI / 4)]
assert_near(turned.volume() - tray.volume(), inside - 9.5 * outside, within: 0.5 * outside)
