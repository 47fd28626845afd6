"""Finger et al. (2002), CreditGrades Technical Document, Table C.1.

Spreads in basis points, by the share price over the debt per share, at equity volatilities of 20%
to 80% in steps of 5%.
"""

TABLE = {
    0.5: [55, 85, 125, 175, 232, 297, 367, 441, 520, 602, 687, 774, 865],
    1.0: [8, 22, 46, 82, 130, 188, 253, 326, 403, 486, 572, 662, 755],
    2.0: [1, 3, 12, 30, 59, 101, 153, 214, 283, 358, 438, 523, 612],
    4.0: [0, 0, 2, 7, 19, 41, 73, 117, 169, 230, 298, 373, 452],
    6.0: [0, 0, 0, 2, 8, 20, 42, 74, 115, 166, 224, 290, 362],
}
