"""Studies: the paper's figures, recomputed."""
