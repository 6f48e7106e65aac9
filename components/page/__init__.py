"""One visitor's page and its parts."""
