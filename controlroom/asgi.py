"""What Daphne serves: pages and the API over HTTP, and live updates over WebSockets."""

import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")
_http = get_asgi_application()

# Some of these import models, which need Django set up.
from controlroom.warmth import warm_up  # noqa: E402
from controlroom.web.sockets import guarded  # noqa: E402
from rescheduling.traffic.routing import websocket_urlpatterns  # noqa: E402

application = ProtocolTypeRouter({"http": _http, "websocket": guarded(websocket_urlpatterns)})

warm_up()  # orders are checked and previewed in this process
