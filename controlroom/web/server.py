"""Daphne, made to refuse a body that is too large while it arrives.

Daphne itself stores a whole body, and then reads it into memory, before the application hears of
the request. `python -m controlroom.web.server` takes the same arguments as `daphne`.
"""

from typing import Any
from urllib.parse import unquote

from daphne.cli import CommandLineInterface
from daphne.http_protocol import WebRequest
from daphne.server import Server

_LINGER = 30  # seconds for which the rest is read and dropped: a browser listens only after sending


class _BoundedRequest(WebRequest):  # type: ignore[misc]
    _received = 0
    _refused = False

    def gotLength(self, length: int | None) -> None:  # noqa: N802
        # Or Twisted parses each form, files and all, on the event loop and for no one.
        self._parsePOSTFormSubmission = False
        super().gotLength(length)
        if length:
            self._check(length)

    def handleContentChunk(self, data: bytes) -> None:  # noqa: N802
        self._received += len(data)
        self._check(self._received)
        if not self._refused:
            super().handleContentChunk(data)

    def requestReceived(self, *line: bytes) -> None:  # noqa: N802
        if self._refused:
            self.channel.loseConnection()
        else:
            super().requestReceived(*line)

    def _check(self, size: int) -> None:
        # Django is set up only once Daphne has loaded the application.
        from controlroom.web import errors, sizes

        if self._refused:
            return
        # Twisted hands over the request line with the last byte, so it is taken from the channel.
        method = self.channel._command.decode("latin1")
        path = unquote(self.channel._path.partition(b"?")[0].decode("latin1"))
        if not sizes.is_too_large(size, method, path):
            return
        self._refused = True
        self.requestHeaders.removeHeader(b"Expect")  # no "100 Continue" must follow
        given = self.requestHeaders.getAllRawHeaders()
        headers = [(name.lower(), value) for name, values in given for value in values]
        scope = {"path": path, "headers": headers}
        answer = errors.too_large(scope, sizes.largest_body(method, path))
        self.transport.write(b"HTTP/1.1 413 Content Too Large\r\n" + answer.serialize())
        self.channel.callLater(_LINGER, self.transport.abortConnection)


class _BoundedServer(Server):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, ready_callable=self._bound_requests)

    def run(self) -> None:
        from controlroom.tidying import keep_tidy

        keep_tidy()
        super().run()

    def _bound_requests(self) -> None:
        build = self.http_factory.buildProtocol

        def build_bounded(address: object) -> Any:
            protocol = build(address)
            protocol.requestFactory = _BoundedRequest
            return protocol

        self.http_factory.buildProtocol = build_bounded


class _Command(CommandLineInterface):  # type: ignore[misc]
    server_class = _BoundedServer


if __name__ == "__main__":
    _Command.entrypoint()
