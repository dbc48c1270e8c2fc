// A water lily made of parametric surfaces, each coloured by a function.
//
//   geo build examples/flower.geo -o flower.png
param petals = 9 in 5..14

fn mix(from, to, share) { from * (1 - share) + to * share }

// `along` runs from the root to the tip and `across` from edge to edge. The petal leaves the middle `lean` degrees
// above the water, curls upward on its way, and is cupped like a boat.
fn petal(length, lean, tip_color) {
  fn place(along, across) {
    let angle = lean + 22 * along
    let half_width = 0.24 * length * sin(20 + 158 * along)
    let cup = 0.5 * half_width * across ^ 2
    let reach = length * along
    [3 + reach * cos(angle) - cup * sin(angle), half_width * across, 2 + reach * sin(angle) + cup * cos(angle)]
  }
  surface(place, v: [-1, 1], color: |along, across| mix([1, 0.97, 0.85], tip_color, along * (0.75 + 0.25 * across ^ 2)))
}

let whorls = for ring in 0..4 {
  let one = petal(46 - 7 * ring, 2 + 15 * ring, mix([0.9, 0.2, 0.5], [1, 0.55, 0.7], ring / 3))
  for i in 0..petals { one.rotate(360 * (i + 0.38 * ring) / petals) }
}

// A fluted dome.
let heart = surface(
  |turn, rise| [cos(turn) * cos(rise), sin(turn) * cos(rise), 0] * (8 + 0.6 * cos(12 * turn)) + Z * (8 + 9 * sin(rise)),
  u: [0, 360],
  v: [-30, 90],
  color: |turn, rise| mix([0.95, 0.5, 0.05], [1, 0.9, 0.2], (rise + 30) / 120),
)

// A floating leaf with a notch, a wavy rim and pale veins.
let pad = surface(
  |out, turn| [66 * out * cos(turn), 66 * out * sin(turn), out ^ 4 * (1.5 + 1.5 * sin(7 * turn)) - 1],
  v: [-50, 290],
  color: |out, turn| mix([0.1, 0.42, 0.2], [0.45, 0.7, 0.3], out * cos(4 * turn) ^ 8),
)

flatten([pad, heart, whorls])
