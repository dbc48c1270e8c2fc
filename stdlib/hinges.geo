// A butt hinge that is printed in one piece, lying open. Each knuckle has a cone at one end, which turns in a
// socket of the next. The cones lean at 45 degrees, so nothing needs support.

// One knuckle about the Z axis, from z = 0 to `length`.
fn _knuckle(radius, length, clearance, has_socket, has_pin) {
  let [base, height] = [0.75, 0.55] * radius
  // The socket is the pin, moved along the axis until the cones are `clearance` apart.
  let mouth = base + clearance * (sqrt(2) - 1)
  let socket = if has_socket { [[0, height], [mouth - height, height], [mouth, 0]] } else { [[0, 0]] }
  let pin = if has_pin { [[base, length], [base - height, length + height], [0, length + height]] } else { [[0, length]] }
  polygon(concat(socket, [[radius, 0], [radius, length]], pin)).revolve()
}

/// The two leaves of a hinge, as the record `{left, right}`. They lie on z = 0, centred on the origin, and
/// each reaches `width` from the axis, which runs along Y at the height of their tops. Add your own parts to them.
/// Example: use std.hinges
/// let hinge = hinges.leaves(40, 18)
/// {left: hinge.left.hole("M3", at: [[-12, -12], [-12, 12]], countersink: true), right: hinge.right}
fn leaves(length, width, thickness = 3, knuckles = 5, clearance = 0.3) {
  assert(thickness > 0, "the thickness must be above 0, not {thickness}")
  assert(clearance > 0 and clearance <= thickness / 4, "the clearance must be above 0 and at most {thickness / 4}, not {clearance}")
  assert(knuckles >= 3 and knuckles == round(knuckles), "a hinge needs a whole number of knuckles, at least 3, not {knuckles}")
  let edge = thickness + clearance
  assert(width > edge, "the width must be above {edge}, to clear the knuckles, not {width}")
  let step = (length + clearance) / knuckles
  let each = step - clearance
  assert(each >= thickness, "{knuckles} knuckles need a length of {knuckles * edge - clearance}, not {length}")

  let plate = box(width - edge, length, thickness).translate(edge, -length / 2)
  let barrel = |i| _knuckle(thickness, each, clearance, i > 0, i < knuckles - 1).rotate(-90, axis: X).translate(z: thickness)
  // The web fills the corner under a knuckle, and leaves its socket free.
  let web = (rect(edge, thickness) - circle(0.95 * thickness).translate(y: thickness)).on("xz").extrude(-each)
  let leaf = |first| plate + for i in range(first, knuckles, 2) { (barrel(i) + web).translate(y: i * step - length / 2) }
  {left: leaf(0).mirror(X), right: leaf(1)}
}

/// A part on the right leaf, folded up by `angle` about the hinge's axis; at 180 the hinge is shut.
/// Example: use std.hinges
/// let hinge = hinges.leaves(30, 15)
/// [hinge.left, hinges.folded(hinge.right, 120)]
fn folded(part, angle, thickness = 3) {
  part.rotate(-angle, axis: Y, about: [0, 0, thickness])
}
