"""Read OuDia and OuDiaSecond diagrams, with their tracks and workings."""

from rescheduling.railway.oudia.reader import contents, read

__all__ = ["contents", "read"]
