// The Mandelbrot set as a plateau, on slopes that rise with the escape time.
param size = 100 in 40..200

let slopes = ["white", "white", "wheat", "orange", "firebrick", "#301010"]

mandelbrot(size: 900, region: [[-2.2, -1.25], [0.8, 1.25]], steps: 16, palette: slopes)
  .relief(size, height: size / 5, base: 1, cells: 300, colored: true)
  .color("wheat")
