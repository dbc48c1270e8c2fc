// A bolt with its washer and nut, loose enough to print and screw together.
use std.threads

param size = "M10" in ["M6", "M8", "M10", "M12", "M16", "M20"]
param length = 30 in 20..80

{
  bolt: threads.bolt(size, length).color("silver"),
  washer: threads.washer(size).translate(z: 3).color("steelblue"),
  nut: threads.screwed(threads.nut(size), size, length / 2).color("goldenrod"),
}
