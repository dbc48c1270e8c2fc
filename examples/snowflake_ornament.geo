// A snowflake to hang up: a frame, a smaller flake inside it, six spokes and a loop.
param size = 70 in 40..150

let flake = snowflake(3, size, center: true)
let frame = flake - flake.offset(-2)
let heart = snowflake(3, 0.42 * size, center: true) - snowflake(2, 0.2 * size, center: true)
let spokes = rect(1.6, 0.4 * size, center: "x").translate(y: 0.2 * size).around(6) & flake
let loop = (circle(4) - circle(2.2)).translate(y: size / sqrt(3) + 2.4)

((frame + spokes + loop).extrude(2) + heart.extrude(3)).color("lightskyblue")
