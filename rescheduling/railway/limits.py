"""How much a user may hand over. Each is far above what the New York subway needs."""

LARGEST_GIVEN = 1 << 30  # bytes of one file as it is given
LARGEST_FILE = 2 << 30  # bytes of one file, unpacked
LARGEST_TOTAL = 4 << 30  # bytes of all files together, unpacked, inner zips included
LARGEST_WORKBOOK = 500 << 20  # unpacked
MOST_FILES = 10_000
MOST_ROWS = 20_000_000  # of a table of text
MOST_SHEET_ROWS = 1_048_575  # of a sheet, which is all that Excel holds below a header
MOST_CELLS = 30_000_000  # of a workbook's sheet
DEEPEST_FOLDER = 3
DEEPEST_ZIP = 2  # zips within the one that is given


def size(count: int) -> str:
    return f"{count >> 30} GB" if count >> 30 else f"{count >> 20} MB"
