"""Rolling stock: where each formation is, its warnings, and the way back to the roster."""
