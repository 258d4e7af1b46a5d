"""The most that a file may hold. The largest US state, 60,000 bridges, is 27 MB and 8M cells."""

BYTES = 100 * 2**20
UNZIPPED_BYTES = 600 * 2**20
ROWS = 500_000
COLUMNS = 500
CELLS = 25_000_000
CHARACTERS = 150_000_000
LINE_CHARACTERS = 1_000_000
CELL_CHARACTERS = 10_000
JSON_VALUES = 10_000_000
FILES = 40
UPLOAD_BYTES = 500 * 2**20
ROADS_BYTES = 20 * 2**20
ROAD_POINTS = 100_000
FAULTS = 200_000
LISTED = 1_000
"""A report keeps this many faults, and this many replaced values."""
SPARSE_CELLS, SPARSE_TIMES = 2_000_000, 20
"""A workbook may span this many cells, or this many times those that it fills."""
