"""Charts and tables as plain data, their HoloViews elements, and their files."""
