"""The few whole readings that a table allows, and the choice among them."""
