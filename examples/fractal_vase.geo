// A vase with a band of Koch curves round its belly. The band is as long as the way round, so it closes.
param radius = 30 in 20..60
param repeats = 6 in 3..12

let profile = [[0, 0], [0.7 * radius, 0], [radius, 20], [radius, 60], [0.55 * radius, 85], [0.7 * radius, 100]]
let inside = for p in reverse(profile) { [max(p.x - 2, 0), max(p.y, 2)] }
let vase = polygon(concat(profile, inside)).revolve().color("#2f6f8f")

let step = 2 * PI * radius / repeats
let crest = fractal(for i in 0..=repeats { [i * step, 3] }, koch(1), 3)
let band = polygon(concat(crest.points(), reverse(crest.mirror(Y).points())))

vase.emboss(band.color("gold"), 1, on: faces(kind: "cylinder", radius: radius))
