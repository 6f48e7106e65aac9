"""Work that must not hold up the event loop, and the server's housekeeping."""
