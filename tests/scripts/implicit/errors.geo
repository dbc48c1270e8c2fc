let heights = [1, 2, 3]
implicit(|x, y, z| z - heights[floor(x)], bounds: [[0, 0, 0], [3, 3, 3]]) // error: cannot index
// hint: `implicit` compiles its function
// ---
fn f(x, y, z) {
  sphere(x).volume() // error: must be a number
}
implicit(f, bounds: [[0, 0, 0], [3, 3, 3]])
// ---
fn f(x, y, z) {
  while x > 1 { x -= 1 } // error: more than the limit of 256 ways to go
  x - 0.5
}
implicit(f, bounds: [[0, 0, 0], [3, 3, 3]])
// ---
implicit(|x, y, z| x < y, bounds: [[0, 0, 0], [3, 3, 3]]) // error: the result of `f` must be a number
// hint: `a - b` for `a <= b`
// ---
implicit(|x, y, z| x ^ 2 + 1, bounds: [[0, 0, 0], [3, 3, 3]]) // error: above 0 all through `bounds`
// ---
implicit(|x, y, z| x, bounds: [[0, 0, 0], [3, -3, 3]]) // error: has no volume
// ---
// A wall far thinner than the finest sampling is refused, not lost.
implicit(|x, y, z| (z - sin(30 * x)) ^ 2 - 1e-6, bounds: [[0, 0, -9], [90, 90, 9]]) // error: thinner than
