"""The most that a file may hold. The largest US state, 60,000 bridges, is 27 MB and 8M cells."""

BYTES = 100 * 2**20
UNZIPPED_BYTES = 600 * 2**20
ROWS = 500_000
COLUMNS = 500
CELLS = 25_000_000
CELL_CHARACTERS = 10_000
FILES = 40
ROADS_BYTES = 20 * 2**20
ROAD_POINTS = 100_000
