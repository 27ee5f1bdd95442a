"""Train the sorter, which tells strokes of writing from strokes of drawing."""
