let width = 4
widht + 1 // error: there is nothing named `widht`
// hint: did you mean `width`?
// ---
[1].revrse() // error: there is nothing named `revrse`
// hint: did you mean `reverse`?
// ---
{lid: 1}.lod // error: this record has no `lod`
// hint: did you mean `lid`?
// ---
[1, 2][2] // error: there is no item 2 among 2
// ---
[1, 2][0.5] // error: is not a whole number
// ---
[1, 2].z // error: [1, 2] has no `z`
// ---
[1, 2] + [1, 2, 3] // error: these have 2 and 3 items
// hint: concat
// ---
[1, 2] * [3, 4] // error: `*` does not work on [1, 2] and [3, 4]
// hint: dot(a, b)
// ---
"w" + 1 // error: `+` does not work on the text "w" and 1
// ---
1 < 2 < 3 // error: `<` does not work on true and 3
// ---
1 / (2 - 2) // error: division by zero
// at: / (2 - 2)
// ---
sqrt(-1) // error: `x` must be zero or more, not -1
// at: -1
// ---
(-8) ^ 0.5 // error: is not a finite number
// ---
let [a, b] = [1, 2, 3] // error: cannot unpack [1, 2, 3] into 2 names
// ---
assert(1 > 2, "order") // error: assertion failed: order
// ---
assert_near([1, [2, 3]], [1, [2, 3.1]]) // error: assertion failed at item [1][1]: 3 and 3.1 differ by
// ---
assert_near([1], [1, 2]) // error: the lists have 1 and 2 items
// ---
filter([1], |x| x) // error: the result of `f` must be true or false, not 1
// ---
sort([1, "a"]) // error: cannot put the text "a" in order
// ---
param w = 10 in 20..120 // error: `w` must be from 20 to 120, not 10
// ---
param s = "M5" in ["M3", "M4"] // error: `s` must be "M3" or "M4", not "M5"
// ---
param w = 120 in 20..120
if true { param h = 1 } // error: `param` belongs at the top level
// ---
"bolt".translate(1) // error: `shape` must be a shape or a point
// hint: `geo doc translate` says what it takes
