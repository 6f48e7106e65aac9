"""Methods that work with whole paths: expected ones from each state, or the saddle path."""
