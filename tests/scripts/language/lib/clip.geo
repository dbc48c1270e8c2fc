use "sizes.geo"
let _factor = 2
let width = sizes.wall * _factor
fn make(n) { n * width }
