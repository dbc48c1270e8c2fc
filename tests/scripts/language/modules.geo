use "lib/clip.geo"
use "lib/clip.geo" as again
assert(clip.width == 6 and clip.make(2) == 12 and clip.make(n: 1) == 6 and [1].map(again.make) == [6])
// prints: sizes are loaded
// ---
use "lib/clip.geo"
clip.mkae(1) // error: the module `clip` has no `mkae`
// hint: did you mean `make`?
// ---
use "lib/clip.geo"
clip._factor // error: the module `clip` has no `_factor`
// ---
use "lib/missing.geo" // error: there is no such file
// ---
use std.nonesuch // error: there is no module `std.nonesuch`
// ---
use "lib/loop.geo"
// error: the module `loop` uses itself
