"""The HTTP service over `engine`. No finance lives here."""
