// --- from word processors
print(“hello”) // error: `“` is a curly quote
// hint: straight quote
// ---
// error: this text ends in a curly quote
print("hello”)
// ---
let a = −5 // error: `−` is a Unicode minus sign
// hint: plain `-`
// ---
let a = 3 – 1 // error: is a dash, not a minus
// ---
let a = 45° // error: `°` is not a unit
// --- from OpenSCAD
$fn = 64; // error: `$fn` is OpenSCAD's
// hint: --tolerance
// ---
difference() { // error: `difference() { }` is OpenSCAD's
  cube(2);
}
// hint: `a - b`
// ---
difference() // error: there is nothing named `difference`
// hint: `a - b`
// ---
module bracket(w) { cube(w); } // error: `module` is OpenSCAD's
// hint: `fn name
// ---
function twice(x) = 2 * x; // error: `function` is OpenSCAD's
// ---
translate([1, 0, 0]) cube(2); // error: `translate(...)` before a shape is OpenSCAD's order
// hint: shape.translate(...)
// ---
cube(2, center = true); // error: a named argument takes `:`, not `=`
// ---
for (i = [0:3]) cube(i); // error: `for (...)` is how OpenSCAD and C write a loop
// ---
let steps = [0:2:10] // error: `[a:b]` is OpenSCAD's range
// ---
include <gears.scad> // error: `include <...>` is OpenSCAD's
// ---
use <gears.scad> // error: `use <...>` is OpenSCAD's
// ---
let a = true ? 1 : 2 // error: there is no `? :` operator
// ---
echo("hello"); // error: there is nothing named `echo`
// hint: print
