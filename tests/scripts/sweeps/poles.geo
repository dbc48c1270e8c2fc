// Faces that reach the axis, or end in a point, can be offset and blended. The volumes of turned
// shapes are those of their offset outlines, integrated with NumPy.
let egg = (ellipse(5, 8) & rect(20, 40).translate(0, -20)).revolve()
assert_near(egg.offset(1).volume(), 1363.9915, 0.1)
assert_near(egg.offset(-1).volume(), 464.7240, 0.04)
let dome = (ellipse(5, 8) & rect(20, 20)).revolve()
assert_near(dome.shell(1, open: bottom).volume(), (4 / 3 * PI * 25 * 8 - 464.7240) / 2, 0.02)
assert(topology(dome.fillet(1)).faces == 3)
// Both poles lie on this face.
assert(topology((egg & halfspace(X, offset: 3)).fillet(0.5)).faces == 3)
// ---
// A pointed pole stays pointed, as the tip of a cone does.
let lemon = bezier([[0, 0], [10, 6], [0, 12]]).close().revolve()
assert_near(lemon.offset(-1).volume(), 252.8143, 0.02)
assert_near(lemon.offset(1).volume(), 878.2391, 0.08)
// ---
// The offset of a tip that is not round has a crease. These volumes are those of 4000 tangent
// half-spaces, intersected with Qhull.
let spike = loft([ellipse(6, 4), [0, 0, 10]])
assert_near(spike.offset(0.5).volume(), 398.6382, 0.04)
assert_near(spike.volume() - spike.shell(0.5, open: bottom).volume(), 80 * PI - 78.4430, 0.03)
assert(topology(spike.fillet(0.5)).faces == 3)
