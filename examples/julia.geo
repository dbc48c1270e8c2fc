// The Julia set for c = -0.605 - 0.43i. Build it with -o julia.png.
param size = 1200 in 100..8000

julia([-0.605, -0.43], size: size, region: [[-1.5, -1.25], [1.5, 1.25]], steps: 400, palette: "night")
