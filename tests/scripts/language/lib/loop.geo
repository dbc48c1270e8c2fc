use "../lib/loop.geo"
