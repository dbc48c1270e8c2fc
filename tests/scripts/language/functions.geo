// --- arguments
fn area(w, h = w, scale = 1) { w * h * scale }
assert([area(2), area(2, 3), area(h: 3, w: 2), 2.area(scale: 10), area(h: 5, 2)] == [4, 6, 6, 40, 10])
assert([[1, 2]].map(|[x, y]| x + y) == [3] and (|| 4)() == 4)

// --- recursion, also between neighbours
fn even(n) { n == 0 or odd(n - 1) }
fn odd(n) { n != 0 and even(n - 1) }
fn depth(n) { if n == 0 { 0 } else { 1 + [n - 1].map(|m| depth(m))[0] } }
assert(even(10) and odd(7) and depth(2000) == 2000)

// --- return
fn first_over(list, bound) {
  for x in list {
    if x > bound { return x }
  }
  return
}
assert(first_over([1, 5, 9], 2) == 5 and first_over([], 2) == none)

// --- functions capture values
let k = 1
let add = |x| |y| x + y + k
k = 100
let makers = for i in 0..3 { || i }
assert(add(1)(2) == 4 and makers.map(|f| f()) == [0, 1, 2])

// --- a call skips what is not a function
let len = 5
fn twice(x) { 2 * x }
fn test(twice) { twice(twice) }
let abs = |x| "mine"
assert(len([len]) == 1 and test(4) == 8 and (-1).abs() == "mine")

// --- blocks scope their names
let a = 1
if true { let a = 2; a += 1 }
if true { a *= 7 }
assert(a == 7)

// ---
let count = 0
fn bump() { count += 1 } // error: a function cannot rebind `count`
// ---
width = 5 // error: there is no variable `width` to rebind
// hint: let width
// ---
let x = late(1) // error: `late` is used before it is defined
fn late(x) { x }
// ---
fn f(width) { width }
f(widht: 1) // error: `f` has no parameter `widht`
// hint: did you mean `width`?
// at: widht
// ---
fn f(a, b) { a }
f(1) // error: `f` needs `b`
// ---
fn f(a) { a }
f(1, a: 2) // error: `a` is given twice
// ---
sqrt(1, 2) // error: `sqrt` takes at most 1 argument, but is given 2
// ---
fn f(a, a) { a } // error: the parameter `a` occurs twice
// ---
let n = 3
n(1) // error: cannot call 3
