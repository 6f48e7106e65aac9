"""Solution methods, one module each, and the parts they share."""
