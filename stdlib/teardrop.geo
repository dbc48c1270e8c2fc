// Level holes that print without support: a circle under a roof that is nowhere too flat.

/// A circle of diameter `d` about the origin, with a roof toward +Y whose sides lean `overhang` degrees from upright.
/// With `flat`, the roof is cut off level with the top of the circle, and printed as a short bridge.
/// Example: use std.teardrop
/// teardrop.outline(8)
fn outline(d, overhang = 45, flat = false) {
  assert(d > 0, "the diameter must be above 0, not {d}")
  assert(overhang >= 10 and overhang <= 80, "the overhang must be from 10 to 80 degrees, not {overhang}")
  let r = d / 2
  let eave = [cos(overhang), sin(overhang)] * r
  let peak = r / sin(overhang)
  let ridge = (peak - r) * tan(overhang)
  let bowl = path([-eave.x, eave.y]).arc_to(eave, via: [0, -r])
  let roofed = if flat { bowl.line_to([ridge, r]).line_to([-ridge, r]) } else { bowl.line_to([0, peak]) }
  roofed.close()
}

/// What to subtract for a level hole from the origin along `dir`, or half each way with `center`. Its roof points up.
/// Example: use std.teardrop
/// box(20, 10, 20) - teardrop.hole(8, 10).translate(10, 0, 9)
fn hole(d, length, dir = Y, center = false, overhang = 45, flat = false) {
  assert(norm(dir) > 0 and (len(dir) == 2 or dir.z == 0), "`dir` must be level, such as X or Y, not {dir}")
  if length < 0 and not center {
    warn("a length of {length} makes the hole run against `dir`", hint: "give `{-length}`, and `dir: {-dir}`")
  }
  outline(d, overhang, flat).on("yz").extrude(length, center: center).rotate(atan2(dir.y, dir.x))
}
