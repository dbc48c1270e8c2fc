// Barnsley's fern: four maps for the stem, the rest of the frond, and its two lowest leaves.
let maps = [
  [[0, 0, 0], [0, 0.16, 0]],
  [[0.85, 0.04, 0], [-0.04, 0.85, 1.6]],
  [[0.2, -0.26, 0], [0.23, 0.22, 1.6]],
  [[-0.15, 0.28, 0], [0.26, 0.24, 0.44]],
]

// Plotting the points makes an image, and tracing that makes a sketch. The offset makes every stalk
// wider than a nozzle.
let outline = plot(ifs(maps, 60000), size: 500, dot: 2).trace(120, speck: 8)
let frond = outline.offset(0.2).color("forestgreen")
let plaque = box(72, 130, 2, center: "xy").fillet(6, edges(parallel: Z)).color("wheat")

plaque.emboss(frond, 1, center: true)
