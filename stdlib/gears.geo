// Involute gears and racks. A gear is what the ISO 53 basic rack cuts as it rolls round the pitch circle, so
// its roots are filleted and a small gear is undercut just enough for its mate to pass.

/// A gear's figures: the diameters `pitch`, `base`, `tip` and `root`, and the `circular_pitch` from tooth to tooth.
/// Example: use std.gears
/// assert(gears.dimensions(2, 20).tip == 44, "module * (teeth + 2)")
fn dimensions(module, teeth, pressure_angle = 20) {
  _check(module, pressure_angle)
  assert(teeth >= 6 and teeth == round(teeth), "a gear needs a whole number of teeth, at least 6, not {teeth}")
  let pitch = module * teeth
  {
    pitch: pitch, base: pitch * cos(pressure_angle), tip: pitch + 2 * module, root: pitch - 2.5 * module,
    circular_pitch: PI * module,
  }
}

fn _check(module, pressure_angle) {
  assert(module > 0, "the module must be above 0, not {module}")
  assert(pressure_angle >= 10 and pressure_angle <= 30, "the pressure angle must be from 10 to 30, not {pressure_angle}")
}

fn _degrees(radians) { radians * 180 / PI }

fn _involute(angle) { _degrees(tan(angle)) - angle }

// One side of a tooth, as [radius, angle from the tooth's middle]: the root's fillet, then the involute.
fn _flank(module, teeth, pressure_angle, backlash) {
  let figures = dimensions(module, teeth, pressure_angle)
  let [radius, base, tip] = [figures.pitch, figures.base, figures.tip] / 2
  let half_tooth = _degrees((PI * module / 2 - backlash) / 2 / radius)
  let involute_at = |r| half_tooth + _involute(pressure_angle) - _involute(acos(min(base / r, 1)))
  assert(involute_at(tip) > 0, "these teeth come to a point; lessen the backlash or the pressure angle, or add teeth")

  // The rack's tooth ends in a rounded corner, whose centre lies `deep` below the pitch line and `aside` from its middle.
  let half_tip = (PI * module / 2 + backlash) / 2 - 1.25 * module * tan(pressure_angle)
  let tuck = 1 / cos(pressure_angle) - tan(pressure_angle)
  let rounding = min(0.38 * module, 0.9 * half_tip / tuck)
  let deep = 1.25 * module - rounding
  let aside = half_tip - rounding * tuck
  // The corner cuts where its normal, leaning by this angle, passes through the pitch point.
  let fillet_at = |lean| {
    let rolled = deep * tan(lean)
    let p = [radius - deep - rounding * cos(lean), rolled + rounding * sin(lean)]
    [norm(p), 180 / teeth - atan2(p.y, p.x) - _degrees((aside - rolled) / radius)]
  }

  // An undercut fillet crosses the involute before it ends.
  let [low, last] = [0, 90 - pressure_angle]
  if deep + rounding * sin(pressure_angle) > radius * sin(pressure_angle) ^ 2 {
    for _ in 0..40 {
      let middle = (low + last) / 2
      let [r, angle] = fillet_at(middle)
      if r > base and angle > involute_at(r) { last = middle } else { low = middle }
    }
  }
  let fillet = for share in linspace(0, 1, 12) { fillet_at(atan(tan(last) * share ^ 1.5)) }
  let rolls = for r in [max(fillet[-1][0], base), tip] { sqrt(r ^ 2 - base ^ 2) }
  let face = for roll in linspace(rolls[0], rolls[1], 12) {
    let r = norm([base, roll])
    [r, involute_at(r)]
  }
  {fillet: fillet, face: concat([fillet[-1]], for i in 1..12 { face[i] })}
}

/// A gear's outline about the origin, with a tooth on +X. `backlash` thins each tooth along the pitch circle.
/// Example: use std.gears
/// gears.outline(2, 12)
fn outline(module, teeth, pressure_angle = 20, backlash = 0.1) {
  assert(backlash >= 0, "the backlash must be 0 or more, not {backlash}")
  let flank = _flank(module, teeth, pressure_angle, backlash)
  assert(teeth <= 10000, "a gear can have at most 10000 teeth, not {teeth}; for a straight run of them, use `rack`")
  let place = |polar, side, tooth| {
    let angle = 360 * (tooth % teeth) / teeth + side * polar[1]
    [cos(angle), sin(angle)] * polar[0]
  }
  let onward = |points, side, tooth| for i in 1..len(points) { place(points[i], side, tooth) }
  let [foot, crown] = [flank.fillet[0], flank.face[-1]]
  let rim = for tooth in 0..teeth {
    path(place(foot, -1, tooth))
      .spline_to(onward(flank.fillet, -1, tooth))
      .spline_to(onward(flank.face, -1, tooth))
      .arc_to(place(crown, 1, tooth), via: place(crown, 0, tooth))
      .spline_to(onward(reverse(flank.face), 1, tooth))
      .spline_to(onward(reverse(flank.fillet), 1, tooth))
      .arc_to(place(foot, -1, tooth + 1), via: place(foot, 0, tooth + 0.5))
  }
  close(rim)
}

fn _disc(module, teeth, bore, pressure_angle, backlash) {
  let root = dimensions(module, teeth, pressure_angle).root
  assert(bore >= 0 and bore < root, "the bore must be from 0 to below the root diameter of {root}, not {bore}")
  let disc = outline(module, teeth, pressure_angle, backlash)
  if bore > 0 { disc - circle(d: bore) } else { disc }
}

fn _check_thickness(thickness) {
  if thickness < 0 {
    warn("a thickness of {thickness} puts this under z = 0", hint: "give `{-thickness}`, and move it with `translate`")
  }
}

/// A spur gear that lies on the origin, with a tooth on +X and a `bore` of that diameter.
/// Example: use std.gears
/// gears.spur(2, 15, 6, bore: 5)
fn spur(module, teeth, thickness, bore = 0, pressure_angle = 20, backlash = 0.1) {
  _check_thickness(thickness)
  _disc(module, teeth, bore, pressure_angle, backlash).extrude(thickness)
}

/// A gear whose teeth lean by the `helix` angle on the pitch cylinder: right-handed, or left-handed if it is negative.
/// Its mate on a parallel axle has the opposite hand. The module and the pressure angle are those of its end faces, so it
/// has the diameters of a spur gear.
/// Example: use std.gears
/// gears.helical(2, 15, 10, helix: 25, bore: 5)
fn helical(module, teeth, thickness, helix = 20, bore = 0, pressure_angle = 20, backlash = 0.1) {
  assert(thickness > 0, "the thickness must be above 0, not {thickness}")
  assert(abs(helix) <= 60, "the helix angle must be from -60 to 60 degrees, not {helix}")
  let disc = _disc(module, teeth, bore, pressure_angle, backlash)
  disc.extrude(thickness, twist: _degrees(2 * thickness * tan(helix) / (module * teeth)))
}

/// A helical gear and its mirror image on top of it, which pushes neither way along its axle. `helix` is that of the
/// lower half.
/// Example: use std.gears
/// gears.herringbone(2, 15, 12, bore: 5)
fn herringbone(module, teeth, thickness, helix = 30, bore = 0, pressure_angle = 20, backlash = 0.1) {
  assert(thickness > 0, "the thickness must be above 0, not {thickness}")
  helical(module, teeth, thickness / 2, helix, bore, pressure_angle, backlash).mirror(Z, about: Z * thickness / 2, keep: true)
}

/// A rack from the origin along X, with its pitch line on y = 0 and `back` of material under its teeth, which point to
/// +Y. It starts and ends in the middle of a gap, so racks join end to end.
/// Example: use std.gears
/// gears.rack(2, 8, 6)
fn rack(module, teeth, thickness, back = none, pressure_angle = 20, backlash = 0.1) {
  _check(module, pressure_angle)
  assert(teeth >= 1 and teeth == round(teeth), "a rack needs a whole number of teeth, not {teeth}")
  _check_thickness(thickness)
  if back == none { back = 2 * module }
  let pitch = PI * module
  let half_at = |y| (pitch / 2 - backlash) / 2 - y * tan(pressure_angle)
  assert(backlash >= 0 and half_at(module) > 0, "a backlash of {backlash} does not suit these teeth")
  assert(back > 0, "`back` must be above 0, not {back}")
  let root = -1.25 * module
  let corners = for tooth in 0..teeth, corner in [[-1, root], [-1, module], [1, module], [1, root]] {
    [(tooth + 0.5) * pitch + corner.x * half_at(corner.y), corner.y]
  }
  let length = teeth * pitch
  polygon(concat(corners, [[length, root], [length, root - back], [0, root - back], [0, root]])).extrude(thickness)
}

/// The distance between the axles of two gears in mesh.
/// Example: use std.gears
/// assert(gears.distance(2, 12, 30) == 42, "half of both pitch diameters")
fn distance(module, teeth, other_teeth) {
  if min(module, teeth, other_teeth) < 0 {
    warn("no gear has a negative module or number of teeth", hint: "the distance is that of two gears with teeth outside")
  }
  module * (teeth + other_teeth) / 2
}

/// `gear`, which has `teeth`, moved along +X into mesh with a driver at the origin that has been rotated by `turn`.
/// Example: use std.gears
/// [gears.spur(2, 12, 5), gears.meshed(gears.spur(2, 20, 5), 2, 20, 12)]
fn meshed(gear, module, teeth, driver_teeth, turn = 0) {
  gear.rotate(180 + (180 - turn * driver_teeth) / teeth).translate(x: distance(module, teeth, driver_teeth))
}
