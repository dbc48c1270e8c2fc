// A coast keeps its points, and a higher level adds detail to the same coast.
let corners = [[0, 0], [40, 0], [30, 30]]
let coast = coastline(corners, 4, seed: 7).points()
assert(len(coast) == 33 and [coast[0], coast[16], coast[32]] == corners, "through the points")
assert(coastline(corners, 5, seed: 7).points()[6] == coast[3], "refined")
assert(coastline(corners, 4, seed: 8).points() != coast, "seeded")
assert_near(coastline(corners, 4, roughness: 0).length(), polyline(corners).length())
// Closing refuses an outline that crosses itself.
for seed in 0..10 {
  assert(coastline(corners, 7, roughness: 1, seed: seed, closed: true).close().area() > 0, "a region")
}
// ---
let land = terrain([50, 30], 5, height: 12, base: 2, seed: 1)
assert_near(land.bounds(), [[0, 0, 0], [50, 30, 12]])
assert_near(land.select(bottom)[0].area, 1500)
assert_near((land & box(50, 30, 2)).volume(), 3000, within: 1e-6)
assert(topology(land).genus == 0 and topology(land).faces == 6, "a block with one rough face")
assert(terrain(50, 5, seed: 1).volume() != terrain(50, 5, seed: 2).volume(), "seeded")
assert(terrain(50, 5, roughness: 0.8).area() > terrain(50, 5, roughness: 0.3).area(), "rougher")
assert_near(terrain(50, 4, base: 2, island: true).select(front)[0].area, 100)
assert(topology(terrain(50, 0)).bodies == 1, "a single cell")
// ---
// Births, deaths and motion.
let shots = particles(steps: 10, rate: 2, life: 4, velocity: [1, 3], force: [0, -1], size: [4, 1], color: ["red", "blue"])
assert(map([1, 2, 4, 10], |step| len(shots.states(step))) == [2, 4, 8, 8], "two a step, for four steps each")
let oldest = shots.states()[0]
assert_near([oldest.position, oldest.velocity], [[3, 2 + 1 + 0], [1, 0]])
assert_near([oldest.age, oldest.size], [3, 1])
assert_near(oldest.color, [0, 0, 1])
assert_near(shots.trails()[0].points(), [[0, 0], [1, 2], [2, 3], [3, 3]])
assert(len(shots.trails()) == 18, "the last two have not moved")
assert(len(particles(steps: 10, rate: 0.5).states()) == 5, "half a birth a step")
assert(len(particles(steps: 10, rate: 3, bursts: 2).states()) == 6, "two bursts")
assert_near(particles(steps: 3, rate: 1, velocity: [8, 0], drag: 0.5).states()[0].position, [6, 0])
assert_near(particles(steps: 3, rate: 1, velocity: X, force: |p, v, age| Z * (p.x + age)).states()[0].position, [2, 0, 2])
assert_near(particles(steps: 3, rate: 1, velocity: 5 * Z, size: 2).frame().volume(), 4 * PI, within: 0.01)
// ---
// Random attributes stay within their ranges, and fill them.
let born = |seed| particles(steps: 1, rate: 500, size: 3, vary: {position: [4, 2, 0], size: 1, life: 5}, seed: seed).states()
let reaches = map(born(1), |it| norm([it.position.x / 4, it.position.y / 2, it.position.z]))
assert(max(reaches) <= 1 and max(reaches) > 0.98, "an ellipse")
assert_near([min(map(born(1), |it| it.size)), max(map(born(1), |it| it.size))], [2, 4], within: 0.05)
assert([min(map(born(1), |it| it.life)), max(map(born(1), |it| it.life))] == [25, 35], "lives")
assert(born(1) == born(1) and born(1) != born(2), "seeded")
