// A tag with raised lettering and a logo from an SVG file, in three colours for a 3MF.
// geo name_tag.geo -o tag.3mf -D name="Thyme"
param name = "Basil"
param size = 10 in 4..30

let letters = text(name, size, valign: "center").translate(36, 12)
let length = letters.bounds()[1].x + 6
let plate = rect(length, 24, radius: 6) - circle(d: 4).translate(6, 12)
let logo = import("files/leaf.svg").translate(12, 2)

plate.extrude(2).color("wheat")
  + logo.extrude(3).color("seagreen")
  + letters.extrude(3).color("saddlebrown")
