"""What trains really did: the delays worth curing, and a forecast that learns from them."""
