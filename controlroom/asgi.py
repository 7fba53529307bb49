"""What Daphne serves: pages and the API over HTTP, and live updates over WebSockets."""

import os

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application
from django.urls import re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")
_http = get_asgi_application()

# Some of these import models, which need Django set up.
from controlroom.monitoring.serving import closed_in_an_outage, counted  # noqa: E402
from controlroom.warmth import warm_up  # noqa: E402
from controlroom.web.proxy import behind_proxy  # noqa: E402
from controlroom.web.sizes import bounded  # noqa: E402
from controlroom.web.socket_limits import limited  # noqa: E402
from controlroom.web.sockets import guarded  # noqa: E402
from notices import routing as terminals  # noqa: E402
from rescheduling.traffic import routing as screens  # noqa: E402

_sockets = URLRouter(
    [*terminals.websocket_urlpatterns, re_path("", guarded(screens.websocket_urlpatterns))]
)
_protocols = {"http": counted(bounded(_http)), "websocket": closed_in_an_outage(limited(_sockets))}
application = behind_proxy(ProtocolTypeRouter(_protocols))

warm_up()  # orders are checked and previewed in this process
