// A blend keeps its shape where it leaves its faces, so it equals a roomier one that is then cut to size.
fn same(a, b) {
  assert_near([a.volume() / b.volume(), a.area() / b.area()], [1, 1], within: 1e-4)
  assert(topology(a).faces == topology(b).faces and topology(a).genus == topology(b).genus, "other faces")
}

// A round deeper than its plate, with mitres.
same(box(40,30,2).fillet(3, top),
box(40,30,10).translate(z:-8).fillet(3, top) & box(40,30,2))

// The same with a bevel.
same(box(40,30,2).chamfer(3, top),
box(40,30,10).translate(z:-8).chamfer(3, top) & box(40,30,2))

// All the way round a disc.
same(cylinder(20,2).fillet(3, top),
cylinder(20,10).translate(z:-8).fillet(3, top) & cylinder(30,2))

// Along a tangent chain.
same(rect(40,30,radius:6).extrude(2).fillet(3, top),
rect(40,30,radius:6).extrude(10).translate(z:-8).fillet(3, top) & box(40,30,2))

// A hole wholly under a round.
same(box(40,30,10).hole(2, at:[2.5,15]).fillet(6, edges(between:[top,left])),
box(40,30,10).fillet(6, edges(between:[top,left])) - cylinder(1,20).translate(2.5,15,-1))

// And under a root.
same(((box(40,30,5)+box(5,30,30)) - cylinder(1,40).translate(8,15,-1)).fillet(8, edges(concave:true)),
(box(40,30,5)+box(5,30,30)).fillet(8, edges(concave:true)) - cylinder(1,40).translate(8,15,-1))

// A root that crosses a hole.
same(((box(40,30,5)+box(5,30,30)) - cylinder(3,40).translate(12,15,-1)).fillet(8, edges(concave:true)),
(box(40,30,5)+box(5,30,30)).fillet(8, edges(concave:true)) - cylinder(3,40).translate(12,15,-1))

// A round that crosses a turned square hole.
same((box(40,30,10) - box(4,4,20).rotate(30).translate(4,12,-1)).fillet(5, edges(between:[top,left])),
box(40,30,10).fillet(5, edges(between:[top,left])) - box(4,4,20).rotate(30).translate(4,12,-1))

// And a shallow pocket.
same((box(40,30,10) - box(6,6,5).translate(3,12,7)).fillet(5, edges(between:[top,left])),
box(40,30,10).fillet(5, edges(between:[top,left])) - box(6,6,5).translate(3,12,7))

// A round that breaks into a bore behind its faces.
same((box(40,30,10) - cylinder(1.5,50).rotate(-90,axis:X).translate(2.5,-1,7.5)).fillet(5, edges(between:[top,left])),
box(40,30,10).fillet(5, edges(between:[top,left])) - cylinder(1.5,50).rotate(-90,axis:X).translate(2.5,-1,7.5))

// And into a cavity.
same((box(40,30,10) - sphere(1.5).translate(2.3,15,7.7)).fillet(5, edges(between:[top,left])),
box(40,30,10).fillet(5, edges(between:[top,left])) - sphere(1.5).translate(2.3,15,7.7))

// A round that passes under a boss.
same((box(40,30,10) + cylinder(3,8).translate(5,15,10)).fillet(4, edges(between:[faces(z:10),left])),
box(40,30,10).fillet(4, edges(between:[top,left])) + cylinder(3,13).translate(5,15,5))

// A root wider than its plate on all sides.
same((box(20,20,5)+cylinder(8,15).translate(10,10,5)).fillet(7, edges(concave:true)),
(box(60,60,5).translate(-20,-20)+cylinder(8,15).translate(10,10,5)).fillet(7, edges(concave:true)) & box(20,20,30))

// And than a disc.
same((cylinder(10,5)+cylinder(8,15)).fillet(4, edges(concave:true)),
(cylinder(20,5)+cylinder(8,15)).fillet(4, edges(concave:true)) & cylinder(10,30))

// A root higher than its square boss.
same((box(40,40,5)+box(10,10,7).translate(15,15)).fillet(4, edges(concave:true)),
(box(40,40,5)+box(10,10,17).translate(15,15)).fillet(4, edges(concave:true)) & box(40,40,7))

// Two roots that run into each other.
same((box(50,40,5)+cylinder(5,15).translate(19,20)+cylinder(5,15).translate(31,20)).fillet(2, edges(concave:true)), // warning: in a crease
(box(50,40,5)+cylinder(5,15).translate(19,20)).fillet(2, edges(concave:true))+(box(50,40,5)+cylinder(5,15).translate(31,20)).fillet(2, edges(concave:true)))

// Two mouths that do.
same(box(50,40,8).hole(8,at:[[20,20],[30,20]]).fillet(2, edges(kind:"circle",max:Z)), // warning: in a crease
box(50,40,8).hole(8,at:[20,20]).fillet(2, edges(kind:"circle",max:Z)) & box(50,40,8).hole(8,at:[30,20]).fillet(2, edges(kind:"circle",max:Z)))

// A mouth and an outer edge.
same(box(50,40,8).hole(8,at:[7,20]).fillet(2, top), // warning: in a crease
box(50,40,8).fillet(2,top) & box(70,40,8).translate(-20).hole(8,at:[7,20]).fillet(2, edges(kind:"circle",max:Z)))

// A round larger than the corners that it runs round.
same(box(30,20,15).fillet(2, edges(parallel:Z)).fillet(4, top),
box(30,20,15).fillet(2, edges(parallel:Z)) & box(30,20,15).fillet(4, top))

// A bevel likewise.
same(box(30,20,15).fillet(2, edges(parallel:Z)).chamfer(3, top),
box(30,20,15).fillet(2, edges(parallel:Z)) & box(30,20,15).chamfer(3, top))

// Rounds that run out along mitres of their own radius.
same(box(30,20,15).fillet(3, top).fillet(3, edges(parallel:Z)),
box(30,20,15).fillet(3, top+edges(parallel:Z)))
