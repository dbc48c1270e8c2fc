// A hinge that is printed in one piece. Print it with `-D angle=0`.
use std.hinges

param angle = 25 in 0..180

let hinge = hinges.leaves(50, 22)
let screws = [[15, 15], [15, 0]].mirror(Y, keep: true)
let right = hinge.right.fillet(4, edges(parallel: Z, max: X)).hole("M3", at: screws, countersink: true)
let left = hinge.left.fillet(4, edges(parallel: Z, min: X)).hole("M3", at: screws.mirror(X), countersink: true)

{left: left, right: hinges.folded(right, angle)}
