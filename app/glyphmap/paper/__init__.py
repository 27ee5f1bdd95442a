"""A picture file to clean ink: decoding, the sheet, light, rules and boxes, tracing."""
