"""What the families share: the domain, the start, quadrature and the unknown's meaning."""
