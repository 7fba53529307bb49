"""The simulator, which stands in for the field in the demo and in training."""
