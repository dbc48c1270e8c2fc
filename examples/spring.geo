// A compression spring whose ends are ground flat.
//
//   geo build examples/spring.geo -o spring.stl -D turns=8
param coil = 20 in 10..40
param wire = 2.4 in 1..4
param pitch = 6 in 4.5..12
param turns = 5 in 2..12

let height = pitch * turns

(helix(d: coil, pitch: pitch, turns: turns).pipe(d: wire) & cylinder(coil, height)).color("silver")
