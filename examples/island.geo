// An island by random midpoint displacement. Every seed gives another.
param seed = 3
param level = 8 in 3..10

terrain(100, level, height: 24, base: 3, sea: 0.16, island: true, palette: "land", seed: seed)
