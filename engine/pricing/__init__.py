"""Contracts, each priced as two legs over a schedule."""
