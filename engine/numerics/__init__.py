"""Arrays, compiled kernels and special functions. No finance lives here."""
