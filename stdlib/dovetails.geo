// Dovetails that slide together along Z. A tail has its neck on y = 0, centred on the origin, and widens toward +Y.

/// The outline of a tail, `width` across its neck, whose sides spread by `angle`. `grow` moves its sides and its end
/// outward.
/// Example: use std.dovetails
/// dovetails.outline(10, 6)
fn outline(width, depth, angle = 15, grow = 0) {
  assert(width > 0 and depth > 0, "the width and the depth must be above 0, not {width} and {depth}")
  assert(angle > 0 and angle <= 45, "the angle must be above 0 and at most 45 degrees, not {angle}")
  assert(2 * abs(grow) < min(width, depth), "a clearance of {abs(grow)} is too much for this tail")
  let neck = width / 2 + grow / cos(angle)
  polygon([[neck, 0], [neck + (depth + grow) * tan(angle), depth + grow]].mirror(X, keep: true))
}

fn _check(length, clearance) {
  assert(length > 0, "the length must be above 0, not {length}")
  assert(clearance >= 0, "the clearance must be 0 or more, not {clearance}")
}

/// A tail from z = 0 up to `length`, to add to a part that ends on y = 0.
/// Example: use std.dovetails
/// box(30, 10, 8, center: "x").translate(y: -10) + dovetails.tail(10, 6, 8)
fn tail(width, depth, length, angle = 15) {
  _check(length, 0)
  outline(width, depth, angle).extrude(length)
}

/// What to subtract for that tail from a part that starts on y = 0: it is `clearance` larger at its sides and its end.
/// Example: use std.dovetails
/// box(30, 12, 8, center: "x") - dovetails.socket(10, 6, 8)
fn socket(width, depth, length, angle = 15, clearance = 0.15) {
  _check(length, clearance)
  outline(width, depth, angle, clearance).extrude(length)
}

/// A solid cut in two along y = 0, as the record `{front, back}`, with a tail on the front half at each x in `at`.
/// Each half gives up half of `clearance`. It makes a part fit a printer's bed.
/// Example: use std.dovetails
/// dovetails.halves(box(60, 40, 5, center: "xy"), 10, 6, at: [-15, 15])
fn halves(solid, width, depth, at = [0], angle = 15, clearance = 0.15) {
  let [low, high] = solid.bounds()
  _check(high.z - low.z, clearance)
  assert(low.y < 0 and high.y > depth, "the solid must reach across y = 0 and past the tails, but lies from y = {low.y} to {high.y}")
  let margin = 1 + clearance
  let side = rect(high.x - low.x + 2 * margin, margin - low.y).translate(low.x - margin, low.y - margin)
  side += for x in at { outline(width, depth, angle).translate(x) }
  let cutter = |by| side.offset(by, join: "sharp").extrude(high.z - low.z + 2).translate(z: low.z - 1)
  {front: solid & cutter(-clearance / 2), back: solid - cutter(clearance / 2)}
}
