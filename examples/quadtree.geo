// One region as a plain quadtree, and as one whose leaves keep its straight edges.
param depth = 6 in 1..12

let region = polygon([[3, 5], [60, 11], [38, 31], [55, 59], [9, 49]]) - circle(8).translate(22, 28)

{
  plain: quadtree(region, depth, origin: [0, 0], size: 64),
  edges: quadtree(region.translate(70), depth, origin: [70, 0], size: 64, edge_leaves: true),
}
