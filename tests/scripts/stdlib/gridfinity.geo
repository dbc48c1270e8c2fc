use std.gridfinity
// The published figures: cells of 42, bins 0.5 less, 7 to a unit of height, and a lip of 4.4.
let bin = gridfinity.bin(2, 1, 3, divisions: [2, 1], scoop: 8, label: 10, magnets: true, screws: true)
assert_near(bin.bounds(), [[-41.75, -20.75, 0], [41.75, 20.75, 25.4]])
assert(bin.topology().bodies == 1 and bin.topology().genus == 0 and bin.select(faces(kind: "freeform")) == [])
assert_near(bin.face(bottom).on("xy").size(), [42 + 35.6, 35.6])
let waist = bin.section(plane([0, 0, 2], Z)).bodies()[0].on("xy")
assert_near(waist.size(), [37.2, 37.2], within: 1e-6)
assert_near(waist.area(), 37.2 ^ 2 - (4 - PI) * 1.6 ^ 2 - PI * 6.5 ^ 2, within: 1e-4)
assert(not bin.contains([21 + 13, 13, 5.9]) and bin.contains([21 + 13, 13, 6.1]), "screw holes, 26 apart")
// A bin has 0.25 of play in a baseplate, and rests on the slopes of another bin.
let plate = gridfinity.baseplate(2, 1)
assert_near(plate.size(), [84, 42, 4.65])
assert(plate.topology().bodies == 1 and plate.topology().genus == 2)
assert((plate & bin.translate(x: 0.23)).volume() == 0 and (plate & bin.translate(x: 0.3)).volume() > 1)
assert((bin & bin.translate(z: 20.67)).volume() == 0 and (bin & bin.translate(z: 20.6)).volume() > 1)
// ---
use std.gridfinity
let block = gridfinity.bin(1, 1, 1, divisions: none, lip: false)
// The prismoid rule is exact for each stretch of the foot.
fn section(inset) { (41.5 - 2 * inset) ^ 2 - (4 - PI) * (3.75 - inset) ^ 2 }
fn slope(from, to) { (from - to) / 6 * (section(from) + 4 * section((from + to) / 2) + section(to)) }
assert_near(block.volume(), slope(2.95, 2.15) + 1.8 * section(2.15) + slope(2.15, 0) + 2.25 * section(0), within: 0.5)
let plate = gridfinity.baseplate(1, 2, magnets: true)
assert_near(plate.bounds(), [[-21, -42, -3.2], [21, 42, 4.65]])
assert(len(plate.select(faces(radius: 3.25))) == 8)
// ---
use std.gridfinity
gridfinity.bin(1.5, 1, 3) // error: `nx` must be a whole number
// ---
use std.gridfinity
gridfinity.bin(1, 1, 3, scoop: 20) // error: the scoop must be from 0 to 11.5
