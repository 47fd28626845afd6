"""How routes are run: over HTTP, in turn, under watch, and here or on a cluster."""
