"""Dates, schedules, and discount and survival curves."""
