// A plate with 900 holes.
box(310, 310, 5) - for i in 1..=30 { for j in 1..=30 { cylinder(3, 5).translate(10 * i, 10 * j, 0) } }
