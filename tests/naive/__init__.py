"""Plain twins of the fast kernels, each written from its definition."""
