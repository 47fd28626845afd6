"""The most that one request may bring. The engine bounds the work that it then does."""

BODY_BYTES = 32 * 2**20
NAMES = 10_000
FIRMS = 100_000
TRANCHES = 1_000
HORIZONS = 10_000
CONFIDENCE_LEVELS = 1_000
QUOTES = 50
CREDIT_POINTS = 500
DISCOUNT_POINTS = 2_000
LISTED_FAULTS = 1_000
