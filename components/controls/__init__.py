"""Native form elements for Param parameters."""
