// A Menger sponge cut square to its diagonal, which shows the stars inside it.
param level = 3 in 0..4
param size = 54 in 20..200

let sponge = menger(level, size, center: true).color("goldenrod")
let half = sponge & halfspace([1, -1, 1])

{whole: sponge, half: half.translate(1.1 * size, 1.1 * size)}
