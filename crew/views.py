"""The crew office's desk and the handheld. They are frames that scripts fill."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from rescheduling.traffic.views import frame

desk = frame("crew/desk.html")
handheld = frame("crew/handheld.html", "carry")


@require_safe
@login_not_required
def manifest(request: HttpRequest, railway: str) -> HttpResponse:
    """A browser fetches it with no cookies, so it says nothing of the railway."""
    page = reverse("crew:handheld", args=[railway])
    icons = [
        {"src": static("crew/icon.svg"), "sizes": "any", "type": "image/svg+xml"},
        {"src": static("crew/icon.png"), "sizes": "512x512", "purpose": "any maskable"},
    ]
    content = {
        "name": "Controlroom handheld 乗務員端末",
        "short_name": "Duty 行路",
        "start_url": page,
        "scope": page,
        "display": "standalone",
        "background_color": "#0d1117",
        "theme_color": "#151b23",
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")


@require_safe
@never_cache
@login_not_required
def worker(request: HttpRequest, railway: str) -> HttpResponse:
    """A service worker controls only the pages under its own address, so it is served here."""
    script = static("crew/handheld/worker.js")
    return HttpResponse(f'importScripts("{script}");\n', content_type="text/javascript")
