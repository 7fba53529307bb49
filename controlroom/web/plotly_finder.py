"""Serves `plotly/plotly.min.js` from Plotly's wheel, without importing that heavy package."""

from collections.abc import Iterable
from importlib.metadata import distribution
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage

_SCRIPT = "plotly.min.js"


class _Storage(FileSystemStorage):
    prefix = "plotly"


class PlotlyFinder(BaseFinder):
    def __init__(self) -> None:
        self._storage = _Storage(str(distribution("plotly").locate_file("plotly/package_data")))

    def find(self, path: str, find_all: bool = False, **kwargs: Any) -> Any:
        if path != f"{_Storage.prefix}/{_SCRIPT}":
            return []
        found = self._storage.path(_SCRIPT)
        return [found] if find_all else found

    def list(self, ignore_patterns: Iterable[str] | None) -> Iterable[tuple[str, _Storage]]:
        return [(_SCRIPT, self._storage)]
