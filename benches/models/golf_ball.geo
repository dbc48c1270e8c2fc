// A ball with 100 dimples.
sphere(20) - for i in 0..100 {
  let z = 1 - (2 * i + 1) / 100
  let r = sqrt(1 - z * z)
  sphere(3).translate([r * cos(137.508 * i), r * sin(137.508 * i), z] * 22)
}
