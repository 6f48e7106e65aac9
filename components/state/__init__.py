"""What a visitor has chosen, and the links and lessons that set it."""
