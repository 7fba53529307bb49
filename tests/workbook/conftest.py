from tests.workbook.railways import command

__all__ = ["command"]
