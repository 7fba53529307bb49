"""Every route. A railway's pages are under its slug, which `RESERVED_SLUGS` keeps off the rest."""

from django.contrib.auth.views import LogoutView
from django.urls import include, path
from django.views.decorators.http import require_safe
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from controlroom.simulation.api import SimulationView
from controlroom.web import account, health, home, people, preferences, role_picker
from rescheduling.railway.api import RailwayList

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", health.healthz, name="healthz"),
    path("healthz/live", health.live, name="healthz-live"),
    path("healthz/all", health.everything, name="healthz-all"),
    path("metrics", health.metrics, name="metrics"),
    path("account/sign-in/", account.SignIn.as_view(), name="sign-in"),
    path("account/sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/role/", role_picker.pick_role, name="pick-role"),
    path("account/railways/", home.railways, name="railways"),
    path("account/password/", account.ChangePassword.as_view(), name="password"),
    path("account/tokens/", account.tokens, name="tokens"),
    path("account/tokens/<int:token>/revoke/", account.revoke_token, name="revoke-token"),
    path("account/preferences/", preferences.choose, name="preferences"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", require_safe(SpectacularSwaggerSplitView.as_view()), name="api-docs"),
    path("api/v1/railways/", RailwayList.as_view(), name="api-railways"),
    path("api/v1/railways/<slug:railway>/simulation/", SimulationView.as_view(), name="simulation"),
    path("<slug:railway>/people/", people.people, name="people"),
    path("<slug:railway>/people/<int:person>/", people.change_person, name="person"),
    path("", include("controlroom.setup.urls")),
    path("", include("controlroom.workbook.urls")),
    path("", include("controlroom.feeds.urls")),
    path("", include("rescheduling.traffic.urls")),
    path("", include("rescheduling.shunting.urls")),
    path("", include("rescheduling.recovery.urls")),
    path("", include("rescheduling.passengers.urls")),
    path("", include("rescheduling.punctuality.urls")),
    path("", include("notices.urls")),
    path("", include("rolling_stock.urls")),
    path("", include("crew.urls")),
]

handler400 = "controlroom.web.errors.bad_request"
handler403 = "controlroom.web.errors.forbidden"
handler404 = "controlroom.web.errors.not_found"
handler500 = "controlroom.web.errors.server_error"
