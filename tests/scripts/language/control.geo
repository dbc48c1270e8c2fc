// --- if
fn sign(x) {
  if x < 0 { -1 }
  else if x == 0 { 0 }
  else { 1 }
}
assert([-5, 0, 5].map(sign) == [-1, 0, 1] and if false { 1 } == none)

// --- for
assert(for i in 0..5 { if i % 2 == 0 { i } } == [0, 2, 4])
assert(for x in 0..3, y in 0..x { [x, y] } == [[1, 0], [2, 0], [2, 1]])
assert(for x in 0..2 { for y in 0..2 { y } } == [[0, 1], [0, 1]] and for i in 3..0 { i } == [])
assert(for [a, [b, _]] in [[1, [2, 3]]] { a + b } == [3])
let kept = for i in 0..9, j in 0..1 {
  if i == 1 { continue }
  if i == 4 { break }
  i
}
assert(kept == [0, 2, 3])

// --- while
let [total, turns] = [0, 0]
while true {
  turns += 1
  if turns % 2 == 0 { continue }
  total += turns
  if total > 10 { break }
}
assert(total == 16)

// --- leaving a loop from inside a call's arguments
assert(for i in 0..3 { max(1, if i == 1 { continue } else { i }) } == [1, 2])

// ---
break // error: `break` belongs in a loop
// ---
for i in 0..3 { map([1], |x| { continue }) } // error: `continue` belongs in a loop
// ---
return 1 // error: `return` belongs in a function
// ---
if 1 { 2 } // error: a condition must be true or false, not 1
// ---
for i in 5 { i } // error: cannot loop over 5
// hint: 0..n
