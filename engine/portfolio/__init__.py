"""Pools of names, their dependence, and the distribution of their losses."""
