"""A page to text: lines, the strip, the network, decoding, and the map's vote."""
