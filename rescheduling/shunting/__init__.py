"""A station's tracks and shunts, replanned when the main line changes."""
