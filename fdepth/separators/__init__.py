"""Rules that classify the points of a depth space. Import them from `fdepth`."""
