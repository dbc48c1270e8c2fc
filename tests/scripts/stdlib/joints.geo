use std.hinges
let hinge = hinges.leaves(30, 15, knuckles: 3)
assert_near(hinge.size(), [30, 30, 6])
assert(hinge.left.topology().bodies == 1 and hinge.right.topology().bodies == 1)
for angle in [0, 90, 179] { assert((hinge.left & hinges.folded(hinge.right, angle)).volume() == 0, "it folds to {angle}") }
// It has its clearance every way, and no more.
for way in [X, Y, -Y, Z, normalize([0, 1, 1])] {
  assert((hinge.left & hinge.right.translate(0.27 * way)).volume() == 0, "it is free along {way}")
  assert((hinge.left & hinge.right.translate(0.6 * way)).volume() > 0, "it holds along {way}")
}
// ---
use std.snaps
let hook = snaps.hook(12, 6)
let wall = box(3, 14, 18, center: "y").translate(x: 0.1) - snaps.window(12, 6)
assert((hook & wall).volume() == 0, "it has snapped in")
assert_near((hook & wall.translate(z: 0.3)).volume(), 0.7 * 6 * 0.1, within: 1e-6)
assert((hook.translate(x: -0.71) & wall.translate(z: 3)).volume() == 0, "bent back, it passes")
let [clip, rod] = [snaps.clip(10, 5), cylinder(5, 5)]
assert((clip & rod).volume() == 0 and (clip & rod.translate(y: 1)).volume() > 0)
assert((clip & box(7.98, 20, 5, center: "x")).volume() == 0 and (clip & box(8.05, 20, 5, center: "x")).volume() > 0)
// ---
use std.snaps
snaps.hook(5, 6) // warning: this hook stretches by 7.7%
// ---
use std.dovetails
let tail = dovetails.tail(10, 6, 4)
assert_near(tail.volume(), 4 * 6 * (10 + 6 * tan(15)))
let block = box(30, 12, 4, center: "x") - dovetails.socket(10, 6, 4)
let across = [cos(15), -sin(15), 0]
assert((block & tail.translate(0.149 * across)).volume() == 0 and (block & tail.translate(0.16 * across)).volume() > 0)
assert((block & tail.translate(y: -1)).volume() > 0, "it cannot be pulled out")
let halves = dovetails.halves(box(60, 40, 5, center: "xy"), 10, 6, at: [-15, 15])
assert(halves.front.topology().bodies == 1 and halves.back.topology().bodies == 1)
assert((halves.front & halves.back.translate(x: 0.15)).volume() == 0 and (halves.front & halves.back.translate(y: 1)).volume() > 0)
