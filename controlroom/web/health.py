"""For load balancers and monitoring: the health checks, and Prometheus's metrics."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4

from controlroom.monitoring import health
from controlroom.monitoring.metrics import Figures
from rescheduling.railway.authentication import bearer_secret


@login_not_required
@require_safe
@never_cache
def live(request: HttpRequest) -> JsonResponse:
    """This web server answers. It asks nothing of the other parts."""
    return _verdict([])


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """An order can be stored and sent."""
    parts = health.parts()
    return _verdict([part for part in health.ESSENTIAL if not parts[part]])


@login_not_required
@require_safe
@never_cache
def everything(request: HttpRequest) -> JsonResponse:
    """Beat and the solver answer too, and no forecast is old. Strangers learn no railway's name."""
    parts = health.parts()
    down = [part for part in (*health.ESSENTIAL, "beat", "solver") if not parts[part]]
    current = parts["database"] and health.forecasts_are_current()
    return _verdict(down if current else [*down, "forecast"])


@login_not_required
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    given = bearer_secret(request.headers.get("Authorization", "")) or ""
    if not constant_time_compare(given, settings.METRICS_TOKEN):
        words = "Send CONTROLROOM_METRICS_TOKEN as `Authorization: Bearer TOKEN`.\n"
        return HttpResponse(words, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(Figures()), CONTENT_TYPE_PLAIN_0_0_4)


def _verdict(down: list[str]) -> JsonResponse:
    response = JsonResponse({"ok": not down, "down": down}, status=503 if down else 200)
    # Otherwise Django logs an error for each poll while the system starts.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response
