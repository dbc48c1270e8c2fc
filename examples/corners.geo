// What blends do where they meet: a mitre, a ball corner, a flat corner, an elbow, and a root wider than its plate.
let block = box(20, 20, 14, center: "xy")
let step = box(20, 20, 6, center: "xy") + box(10, 10, 14, center: "xy")
let post = box(20, 15, 4, center: "xy") + cylinder(5.5, 14)

let samples = [
  block.fillet(4, top),
  block.fillet(4),
  block.chamfer(3),
  step.fillet(2),
  post.fillet(4, edges(concave: true)),
]

for i in 0..5 { samples[i].translate(i * [21, 21, 0]) }
