"""How routes are run: over HTTP, off the event loop, on warm kernels."""
