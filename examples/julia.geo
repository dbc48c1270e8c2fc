// The Julia set for c = -0.605 - 0.43i. Build it with -o julia.png.
julia([-0.605, -0.43], size: 1200, region: [[-1.6, -1.2], [1.6, 1.2]], steps: 400, palette: "night")
