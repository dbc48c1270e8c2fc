// Snap fits: a cantilever hook with the window that it catches in, and a clip for a rod or a cable.

/// How far the outer fibre of a straight hook is stretched as it snaps in, as a share: `1.5 t y / L²`.
/// Example: use std.snaps
/// assert_near(snaps.strain(15, 1.5, 1), 0.01)
fn strain(length, thickness = 1.6, overhang = 0.8) {
  for [name, size] in {length: length, thickness: thickness, overhang: overhang} {
    assert(size > 0, "the {name} must be above 0, not {size}")
  }
  1.5 * thickness * overhang / length ^ 2
}

// How far the hook's head reaches above its catching face: a short land, then the ramp.
fn _head(overhang, lead) {
  assert(lead >= 10 and lead <= 60, "the lead must be from 10 to 60 degrees, not {lead}")
  overhang / 2 + overhang / tan(lead)
}

/// A hook that stands on the origin with its face on x = 0, centred along Y. At the height `length` it reaches
/// `overhang` toward +X, under a ramp that leans by `lead`. It warns if it must stretch by more than `most`.
/// Example: use std.snaps
/// box(12, 12, 2, center: "xy").translate(z: -2) + snaps.hook(12, 6)
fn hook(length, width, thickness = 1.6, overhang = 0.8, lead = 30, most = 0.02) {
  assert(width > 0, "the width must be above 0, not {width}")
  let needed = strain(length, thickness, overhang)
  if needed > most {
    let enough = ceil(10 * length * sqrt(needed / most)) / 10
    warn("this hook stretches by {round(100 * needed, 1)}% as it snaps in, and may break", hint: "make it `{enough}` long, or thinner")
  }
  let tip = length + _head(overhang, lead)
  let root = min(0.6 * thickness, length / 2)
  path([0, 0])
    .line_to([0, length]).line_by([overhang, 0]).line_by([0, overhang / 2]).line_to([0, tip])
    .line_by([-thickness, 0]).line_to([-thickness, root]).bend(root, -90)
    .close().on("xz").extrude(width, center: true)
}

/// What to subtract from a wall that stands before a hook, so that it catches: a window `clearance` larger than the
/// head, which reaches `depth` toward +X. By default that just holds the head.
/// Example: use std.snaps
/// box(3, 14, 18, center: "y").translate(x: 0.2) - snaps.window(12, 6, depth: 4)
fn window(length, width, overhang = 0.8, lead = 30, clearance = 0.2, depth = none) {
  strain(length, overhang: overhang)
  assert(width > 0, "the width must be above 0, not {width}")
  assert(clearance >= 0, "the clearance must be 0 or more, not {clearance}")
  if depth == none { depth = overhang + clearance }
  assert(depth >= overhang, "the depth must be at least the overhang, {overhang}, not {depth}")
  box(depth, width + 2 * clearance, _head(overhang, lead) + 2 * clearance, center: "y").translate(z: length - clearance)
}

/// A C-shaped clip for a rod of diameter `d` along the Z axis. It is open toward +Y by the share `opening` of the
/// diameter, with lips that flare outward.
/// Example: use std.snaps
/// snaps.clip(10, 8) + box(16, 2, 8, center: "x").translate(y: -7.5)
fn clip(d, height, wall = 1.6, opening = 0.8, clearance = 0.1) {
  for [name, size] in {diameter: d, height: height, wall: wall} {
    assert(size > 0, "the {name} must be above 0, not {size}")
  }
  assert(opening >= 0.3 and opening < 1, "the opening must be from 0.3 to below 1, not {opening}")
  assert(clearance >= 0, "the clearance must be 0 or more, not {clearance}")
  let [radius, flare] = [d / 2 + clearance + wall / 2, wall]
  // The lips curl about centres that lie this far from +Y, and are narrowest beside them.
  let lean = asin((opening * d / 2 + wall / 2 + flare) / (radius + flare))
  let half = path([0, -radius]).bend(radius, 180 - lean).bend(flare, lean - 90 - 35)
  half.mirror(X, keep: true).stroke(wall).extrude(height)
}
