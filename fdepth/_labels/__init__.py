"""What the names of rows, columns and axes mean."""
