"""Words, channels and their cones, the codes of the paper, and sharded execution."""
