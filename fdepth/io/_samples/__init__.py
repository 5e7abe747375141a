"""One file per sample: finding the files, reading each, and giving them classes and groups."""
