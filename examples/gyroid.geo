// A ball of gyroid lattice, from one function.
param radius = 14 in 5..20
param period = 20 in 14..40

fn gyroid(x, y, z) {
  let [u, v, w] = [x, y, z] * (360 / period)
  sin(u) * cos(v) + sin(v) * cos(w) + sin(w) * cos(u)
}

let reach = [radius, radius, radius]
implicit(|x, y, z| max(abs(gyroid(x, y, z)) - 0.35, norm([x, y, z]) - radius), bounds: [-reach, reach])
