"""What Daphne serves: pages and the API over HTTP, and live updates over WebSockets."""

import os

import django
from channels.routing import ProtocolTypeRouter, URLRouter
from django.urls import re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")
django.setup(set_prefix=False)

# Some of these import models, which need Django set up.
from controlroom.monitoring.serving import closed_in_an_outage, counted  # noqa: E402
from controlroom.warmth import warm_up  # noqa: E402
from controlroom.web.handler import Handler  # noqa: E402
from controlroom.web.proxy import behind_proxy  # noqa: E402
from controlroom.web.sizes import bounded  # noqa: E402
from controlroom.web.socket_limits import limited  # noqa: E402
from controlroom.web.sockets import guarded  # noqa: E402
from notices import routing as terminals  # noqa: E402
from rescheduling.traffic import routing as screens  # noqa: E402

SOCKETS = [*terminals.websocket_urlpatterns, *screens.websocket_urlpatterns]

# A terminal signs in by itself. Every other socket has a token or a session.
_others = [route for route in SOCKETS if route not in terminals.websocket_urlpatterns]
_sockets = URLRouter([*terminals.websocket_urlpatterns, re_path("", guarded(_others))])
application = behind_proxy(
    ProtocolTypeRouter(
        {"http": counted(bounded(Handler())), "websocket": closed_in_an_outage(limited(_sockets))}
    )
)

warm_up()  # orders are checked and previewed in this process
