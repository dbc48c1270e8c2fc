// A river as a strip tree, and two roads of which only one needs a bridge.
param width = 4 in 0..30

let river = strip_tree(for x in 0..=100 { [x, 14 * sin(5 * x) + 5 * sin(13 * x)] }, width)

assert(crosses(river, strip_tree([[40, -20], [45, 20]], 0)))
assert(not crosses(river, strip_tree([[12, 0], [24, 2]], 0)))
river
