// --- precedence
assert(1 + 2 * 3 ^ 2 == 19 and -2 ^ 2 == -4 and 2 ^ 3 ^ 2 == 512 and 2 ^ -1 * 4 == 2)
assert(not 1 > 2 and (true or false and false) and 10 - 3 - 2 == 5 and 0..1 + 2 == [0, 1, 2])
assert(-1 % 4 == 3 and 7.5 % 2 == 1.5 and 1 % -4 == -3)
assert(true or 1 / 0 == 0, "`or` stops early")

// --- numbers and units
assert([2in, 1cm, 0.5m, 3mm, 90deg, .5, 1e-3, 1E2] == [50.8, 10, 500, 3, 90, 0.5, 0.001, 100])
assert_near([sin(30), atan2(1, 1), cos(PI * 1rad), 4.sqrt()], [0.5, 45, -1, 2])
assert([sin(180), cos(90), atan2(0, -1)] == [0, 0, 180], "quarter turns are exact")

// --- vectors
assert([1, 2] + [3, 4] * 2 == [7, 10] and 2 * X == [2, 0, 0] and [[2, 4], [6, 8]] / 2 == [[1, 2], [3, 4]])
let v = [5, 6, 7]
assert([v.x, v.y, v.z, v[0], v[-1]] == [5, 6, 7, 5, 7] and v[1..3] == [6, 7] and (0..3) * 2 == [0, 2, 4])
assert(len(0..=0.3 / 0.1) == 4 and len(0..3 * 0.1 / 0.1) == 3 and len(range(0, 0.9, 0.3)) == 3)

// --- text
let w = 0.1 + 0.2
print("{w} wide, {{braces}}, {[1, "a"]}, {if w > 0 { "yes" } else { "no" }}") // prints: 0.3 wide, {braces}, [1, "a"], yes
print("a\"b" + "\\", none, true, {a: 1}, 0..3, 1e-9, -0) // prints: a"b\ none true {a: 1} 0..3 1e-9 0
print("// no comment") // prints: // no comment

// --- records
let part = {
  lid: 1,
  base: {depth: 2}
  twice: |x| 2 * x,
}
assert(part.lid == 1 and part.base.depth == 2 and part["lid"] == 1 and part.twice(4) == 8 and len({}) == 0)
assert({a: 1, b: 2} == {b: 2, a: 1} and for [name, value] in {a: 1} { name } == ["a"])

// --- where statements end
let a = 1 +
  2; let b = (3
  * 4)
let c = 10
  - 1 /* a comment
  of two lines */
  // and one between
  + 3
let d = [1, 2,]
  .reverse()
let e = {
  let inner = 5
  -inner
}
assert([a, b, c, d, e] == [3, 12, 12, [2, 1], -5])
// ---
assert(round(1e300, digits: 15) == 1e300)
