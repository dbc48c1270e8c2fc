// Capitals are as high as the size, and a number is written as it prints.
assert_near(text("HI", 8).bounds()[1].y, 8)
assert_near(text(12.5, 8).area(), text("12.5", 8).area())
assert(text("Bo", 8).extrude(1).topology().genus == 3)
// ---
// The page of this drawing is 20 mm, and its tip is 8% of that from the top right corner.
let tip = import("../../../examples/files/leaf.svg").bounds()[1]
assert_near([tip.x, tip.y], [18.4, 18.4], within: 1e-4)
// ---
text("a漢", 5) // error: no glyph for `漢`
// ---
text(" ", 5) // error: nothing to draw
// ---
text("a", 5, align: "centre") // error: must be "left", "center" or "right"
// ---
text("a", 5, font: "text_and_import.geo") // error: not a TrueType or OpenType font
// ---
import("missing.stl") // error: there is no such file
// ---
import("text_and_import.geo") // error: it is a script
