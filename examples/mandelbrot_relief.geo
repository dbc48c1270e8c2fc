// The Mandelbrot set as a plateau, on slopes that rise with the escape time.
param size = 100 in 40..200

mandelbrot(size: 900, region: [[-2.2, -1.25], [0.8, 1.25]], steps: 24, palette: "gray")
  .relief(size, height: 12, base: 1, cells: 300)
  .color("peru")
