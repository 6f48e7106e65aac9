"""Methods that solve for a whole expected path at each state, as is usual with constraints."""
