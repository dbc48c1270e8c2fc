// Curved faces that coincide or touch, with facets that do not agree.
fn same(a, b) {
  assert_near([a.volume() / b.volume(), a.area() / b.area()], [1, 1], within: 1e-4)
  assert(topology(a).faces == topology(b).faces and topology(a).genus == topology(b).genus, "other faces")
}

// A rounded plug in its hole.
same(box(40,30,10)-rect(20,10,radius:3).extrude(10).translate(10,10)+rect(20,10,radius:3).extrude(10).translate(10,10),
box(40,30,10))

// A turned ball in its socket.
same((cube(20,center:true)-sphere(7))+sphere(7).rotate(31,axis:[1,2,3]),
cube(20,center:true))

// A ball less itself.
same(sphere(7)+cube(3).translate(20)-sphere(7).rotate(31,axis:[1,2,3]),
cube(3).translate(20))

// A ring less half of itself.
same(torus(10,3)-(torus(10,3).rotate(17) & halfspace(X)),
torus(10,3)&halfspace(-X))

// A turned cone in its hole.
same((cube(20,center:"xy")-cone(6,20,top:3))+cone(6,20,top:3).rotate(11),
cube(20,center:"xy"))

// A stack of turned rods.
same(cylinder(5,10)+cylinder(5,10).rotate(9).translate(z:10)+cylinder(5,10).rotate(4).translate(z:15),
cylinder(5,25))

// Turned balls on the ends of a rod.
same(cylinder(5,20)+sphere(5).rotate(33,axis:[1,2,0])+sphere(5).rotate(70,axis:X).translate(z:20),
cylinder(5,30).translate(z:-5).fillet(5))
