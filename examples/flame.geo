// A flame of particles that cool as they rise. Build it with -o flame.gif, or -o flame.png for its last frame.
particles(
  steps: 70,
  rate: 70,
  velocity: [0, 0.5],
  life: 30,
  size: [6, 6, 4, 1.5],
  color: ["lightyellow", "gold", "darkorange", "orangered", "darkred"],
  opacity: [0.3, 0.4, 0.3, 0],
  vary: {position: [11, 4], velocity: [1, 0.4], life: 12, size: 1.5},
  // Hot air rises, and draws the flame toward its middle.
  force: |p, v, age| [-0.006 * p.x + 0.03 * sin(14 * p.y), 0.11],
  drag: 0.04,
  soft: true,
  background: "black",
)
