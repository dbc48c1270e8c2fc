// The trace of a harmonograph: two damped pendulums on each axis, followed for sixty swings.
//
//   geo build examples/harmonograph.geo -o harmonograph.png -o harmonograph.svg
param swings = 60 in 10..200
param detune = 0.01 in 0..0.05

fn pendulum(t, rate, phase, damping) { 40 * sin(rate * t + phase) * exp(-damping * t / 360) }

fn pen(t) {
  [
    pendulum(t, 2, 15, 0.02) + pendulum(t, 3 + detune, 90, 0.03),
    pendulum(t, 2 + detune, 105, 0.02) + pendulum(t, 3, 20, 0.015),
  ]
}

curve(pen, 0, 360 * swings).color("indigo")
