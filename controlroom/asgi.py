"""What Daphne serves: pages and the API over HTTP, and live updates over WebSockets."""

import os

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application
from django.urls import re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")
_http = get_asgi_application()

# Some of these import models, which need Django set up.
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
application = behind_proxy(
    ProtocolTypeRouter({"http": bounded(_http), "websocket": limited(_sockets)})
)

warm_up()  # orders are checked and previewed in this process
