// Shells whose inner faces vanish or collide, against the cavity cut directly.
fn same(a, b) {
  assert_near([a.volume() / b.volume(), a.area() / b.area()], [1, 1], within: 1e-4)
  assert(topology(a).faces == topology(b).faces and topology(a).genus == topology(b).genus, "other faces")
}

// Walls thicker than the bevels.
same(box(40,30,20).chamfer(1).shell(4),
box(40,30,20).chamfer(1)-box(32,22,12).translate(4,4,4))

// And than mitred rounds.
same(box(40,30,20).fillet(2,top).shell(3, open: bottom),
box(40,30,20).fillet(2,top)-box(34,24,17).translate(3,3))

// A leg too thin to hollow.
same(polygon([[0,0],[40,0],[40,3],[14,3],[14,30],[0,30]]).extrude(20).shell(2, open: top),
polygon([[0,0],[40,0],[40,3],[14,3],[14,30],[0,30]]).extrude(20)-box(10,26,30).translate(2,2,2))

// A neck that parts the cavity in two.
same((box(20,20,10)+box(20,20,10).translate(30)+box(10,3,10).translate(20,8)).shell(2, open: top),
(box(20,20,10)+box(20,20,10).translate(30)+box(10,3,10).translate(20,8))-box(16,16,20).translate(2,2,2)-box(16,16,20).translate(32,2,2))

// The wall of a hole that merges with an outer wall.
same(box(30,30,10).hole(4, at:[4.5,15]).shell(2, open: top),
box(30,30,10).hole(4, at:[4.5,15])-(box(26,26,20).translate(2,2,2)-cylinder(4,30).translate(4.5,15)))

// A post too thin to hollow.
same((box(30,30,10)+cylinder(1.5,20).translate(15,15)).shell(2, open: bottom),
box(30,30,10)+cylinder(1.5,20).translate(15,15)-box(26,26,8).translate(2,2))

// A ball, outward.
same(sphere(10).shell(-3),
sphere(13)-sphere(10))

// A root that vanishes outward.
same((box(40,30,10)+box(10,30,30)).fillet(1,edges(concave:true)).shell(-2),
box(44,34,14).translate(-2,-2,-2)+box(14,34,34).translate(-2,-2,-2)-(box(40,30,10)+box(10,30,30)).fillet(1,edges(concave:true)))

// An offset moves every face, and keeps corners sharp.
assert_near(box(10, 8, 6).offset(1).volume(), 12 * 10 * 8, within: 1e-9)
assert_near(cone(3, 4).offset(-0.5).volume() / cone(3, 4).volume(), (1 / 1.5) ^ 3, within: 1e-5)

// A drafted square post is a frustum.
let upper = 20 - 2 * 10 * tan(5)
assert_near(box(20, 20, 10).draft(5).volume(), 10 * (400 + 20 * upper + upper ^ 2) / 3, within: 1e-6)
let narrow = 10 - 10 * tan(5)
assert_near(cylinder(10, 10).draft(5).volume(), PI * 10 * (100 + 10 * narrow + narrow ^ 2) / 3, within: 0.1)

// A face that runs smoothly into the walls is punched out.
let closed = box(40, 30, 20).fillet(4).shell(2)
assert_near(box(40, 30, 20).fillet(4).shell(2, open: top).volume(), closed.volume() - 32 * 22 * 2, within: 0.1)

// The cavity of a ring whose hole has closed has a hole again.
assert_near(torus(5, 5).shell(1).volume(), 2 * PI * PI * 5 * (25 - 16), within: 0.1)
