// --- membership
assert(2 in [1, 2] and not 3 in [1, 2] and [1, 2] in [[1, 2]] and not "2" in [2])
assert(2 in 0..3 and not 3 in 0..3 and 3 in 0..=3 and not 1.5 in 0..3 and 1 + 1 in 0..1 + 2)
assert("ol" in "bolt" and "lid" in {lid: 1} and not "x" in [] and (2 in [2] == true))
assert((for x in 0..6 { if x in [1, 4] { x } }) == [1, 4] and 2in in [50.8])
param width = 2 + 3 in 1..10
param either = false or true in [true, false]
param later = 5 in
  1..10
assert(width == 5 and either and later == 5)
// --- a script's own names hide the builtins
let size = 3
fn align(a, b) { a + b }
let tools = {size: |k| 2 * k, split: || "own", len: || 0}
assert(align(size, 1) == 4 and tools.size(4) == 8 and tools.split() == "own" and tools.len() == 3)
assert(cube(size).size() == [3, 3, 3])
// --- random numbers: SplitMix64 starts with 0xe220a8397b1dcdaf and 0x6e789e6aa1b965f4 from the seed 0
assert_near(random(2, 0), [16294208416658607535, 7960286522194355700] / 2 ^ 64, within: 1e-15)
let many = random(4000, 7)
assert(many[0..3] == random(3, 7) and random(3, 7) != random(3, 8) and random(0, 1) == [])
assert(min(many) >= 0 and max(many) < 1 and abs(sum(many) / 4000 - 0.5) < 0.02)
// --- zeros
assert_near(solve(|x| x ^ 2 - 2, 1), sqrt(2), within: 1e-14)
assert_near(solve(|x| x ^ 2 - 2, -9), -sqrt(2))
assert_near(abs(solve(|x| x ^ 2 - 4, 0)), 2)
assert_near(solve(|a| sin(a) - 0.5, 80), 30)
assert_near(solve(|a| cos(a), 0.5), 90)
assert_near(solve(|x| sqrt(x) - 0.01, 9), 0.0001)
assert_near(solve(|x| atan(x - 3), 40), 3)
assert_near(solve(|x| x - 1e9, 1), 1e9, within: 1e-6)
assert_near(solve(|x| (x - 1) ^ 2, 3), 1, within: 1e-6)
assert_near(solve(|x| abs(x - 2), 0), 2)
assert_near(solve(|x| 1e-20 * (x - 3), 1), 3)
assert_near(solve(|p| [norm(p) - 5, p.x - 3], [2, -2]), [3, -4])
assert_near(solve(|x, y| [1e6 * (x + y - 3), 1e-6 * (x - y - 1)], [0, 0]), [2, 1])
assert_near(solve(|[x, y]| [10 * (y - x ^ 2), 1 - x], [-1.2, 1]), [1, 1])
assert_near(solve(|p| norm(p) - 10, [3, 4]), [6, 8], within: 1e-6)
assert_near(solve(|x| [x - 2, x ^ 2 - 4], 5), 2)
assert_near(solve(|p| [p.x - 2], [5]), [2])
assert_near(solve(|h| cone(5, h).volume() - 100, 1), 12 / PI, within: 1e-3)
// ---
solve(|x| x ^ 2 + 1, 3) // error: `f` has no zero near 3: it comes no closer than 1
// ---
solve(|x| exp(x), 0) // error: has no zero
// ---
solve(|x| 1 / x, 2) // error: has no zero
// ---
solve(|x| if x > 0 { 1 } else { -1 }, 0) // error: has no zero
// ---
solve(|p| [p.x + p.y - 1, p.x + p.y - 2], [0, 0]) // error: has no zero
// ---
solve(|x| x == 2, 1) // error: must be a number or a list of numbers
// ---
solve(|x| sqrt(x), -1) // error: must be zero or more
// ---
[1, 1, 1] in cube(2) // error: `in` cannot look for
// ---
cube(2 in) // error: a unit must touch its number
// ---
let a = 2 in // error: a unit must touch its number
cube(a)
// ---
param w = 50 in 1..10 // error: must be from 1 to 10
