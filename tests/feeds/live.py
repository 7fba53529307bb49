"""A railway that has gone live, and a feed's server of the test's own, on loopback."""

from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_network

from django.utils import timezone

from controlroom.feeds import polling
from controlroom.feeds.models import Feed
from rescheduling.railway.models import Railway
from tests.control import Control
from tests.feeds.wire import message, stop, trip, unix

LOOPBACK = [ip_network("127.0.0.1")]
KEY = {"X-Key": "open-sesame"}
LATE = message(unix("08:31"), trip("9", stop("A", None, 120)))


class Live(Control):
    """Its clock creeps, since one that stands still is an unstarted railway's."""

    def tick(self):
        Railway.objects.filter(pk=self.railway.pk).update(speed=1e-12)
        super().tick()


class Server(ThreadingHTTPServer):
    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url, self.asked, self.hosts = f"http://127.0.0.1:{self.server_port}/", [], []
        self.answer(LATE)

    def answer(self, body=b"", status=200, **headers):
        self.reply = lambda path: (status, headers, [body])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.headers.get("X-Key"))
        self.server.hosts.append(self.headers["Host"])
        status, headers, chunks = self.server.reply(self.path)
        with suppress(OSError):  # the client may have had enough
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name.replace("_", "-"), value)
            self.end_headers()
            for chunk in chunks:
                self.wfile.write(chunk)

    def log_message(self, *_):
        pass


def poll_now():
    Feed.objects.update(next_try=timezone.now())
    for thread in polling.start_due():
        thread.join()
    return Feed.objects.get()
