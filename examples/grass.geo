// A tuft of grass: each blade is the trail of a particle that was thrown up and is falling back.
param blades = 45 in 5..200

let thrown = particles(
  steps: 17,
  rate: blades,
  bursts: 1,
  position: [0, 0, 1],
  velocity: [0, 0, 5],
  life: 14,
  color: "#6cb43f",
  vary: {position: [7, 7, 0], velocity: [1.8, 1.8, 1.2], life: 3, color: 0.08},
  // Each blade bends the way it leans, so that none falls straight back and folds.
  force: |p, v, age| 0.06 * normalize([v.x, v.y, 0]) - 0.36 * Z,
)

cone(14, 3, top: 11).color("saddlebrown") + for trail in thrown.trails() { trail.pipe(0.5) }
