// A box for a small circuit: a screwed lid, posts for the board, and a cable hole that prints without support.
use std.enclosure
use std.seats
use std.teardrop

param length = 80 in 50..160
param width = 50 in 40..120
param height = 24 in 15..60

let parts = enclosure.parts([length, width, height], inserts: true)
let posts = seats.insert_boss("M2", 6).at(grid(2, 2, [length - 30, width - 22], center: true)).translate(z: 2)
let cable = teardrop.hole(8, 6, dir: X, center: true).translate(length / 2, 0, height / 2)

{base: parts.base + posts - cable, lid: parts.lid}
