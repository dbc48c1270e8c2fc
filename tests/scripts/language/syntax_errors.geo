let a = (1 + 2 // error: this `(` is never closed
// ---
let a = [1, 2) // error: this `)` does not match the `[` on line 3
// ---
let a = 1 } // error: this `}` closes nothing
// ---
// error: this text is never closed
print("abc)
// ---
/* open // error: this comment is never closed
// ---
let a = 1 + // error: expected a value, found the end of the script
// ---
let a = [1 2] // error: expected an operator, a comma or the end of the statement, found `2`
// ---
let a // error: expected a name, `=` and a value
// ---
let in = 3 // error: `in` is a keyword
// ---
if true 1 // error: expected `{`, found `1`
// ---
for i of [1] { i } // error: expected `in`, found `of`
// ---
fn (a) { a } // error: expected a name and its parameters
// ---
let a = [1].reverse(). // error: expected a name after `.`
// ---
let a = 2 * * 3 // error: there is no `**`
// ---
let a = 5 mm // error: a unit must touch its number
// ---
let a = 5ft // error: `5ft` is not a number
// ---
let a = 1e999 // error: this number is too large
// ---
print("C:\parts") // error: `\p` is not an escape
// ---
let a = [1]
a[0] = 2 // error: a part of a list or record cannot be changed
// ---
var a = 1 // error: `var` does not start a statement
// hint: `let`
// ---
true && false // error: there is no `&&`
// ---
true || false // error: there is no `||`
// ---
if !true { 1 } // error: there is no `!` operator
// ---
if 1 = 1 { 2 } // error: `=` does not compare
// ---
let a = 2,5 // error: a comma belongs in a list
// hint: `2.5`
// ---
let p = (1, 2) // error: a comma belongs in a list
// ---
fn parts() { lid: 1 } // error: these braces hold statements
// ---
let r = {a: 1, b = 2} // error: expected a record's field
// ---
let f = x => x + 1 // error: there is no `=>`
// ---
let a = 3 if true else 4 // error: `if` cannot follow a value
// ---
else { 2 } // error: this `else` follows no `if`
// ---
// error: this text is never closed
// hint: `{{` is a brace
print("a {")
