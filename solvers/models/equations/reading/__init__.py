"""From the text of a model file to its `Contents`. The text is parsed, and never run."""
