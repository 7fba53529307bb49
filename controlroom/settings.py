"""Django's settings. What may differ between installations comes from the environment."""

import os
import warnings
from datetime import timedelta
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any

import dj_database_url
import redis

from controlroom.installation import Installation, flag
from rescheduling.railway.errors import BadInput


def _list(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def _networks(name: str, default: str = "") -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each, strict=False) for each in _list(name) or default.split()]
    except ValueError as error:
        raise BadInput(f"{name} must list addresses, or networks as 10.0.0.0/8: {error}") from None


def _count(name: str, default: int, least: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isdecimal() and int(text) >= least):
        raise BadInput(f"{name} must be a whole number, {least} or more")
    return int(text)


def _database(folder: Path) -> dict[str, Any]:
    database: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(folder / "controlroom.sqlite3"),
    }
    if url := os.environ.get("DATABASE_URL"):
        if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
            raise BadInput("DATABASE_URL must start with postgresql:// or sqlite://")
        try:
            database = dict(dj_database_url.parse(url))
        except ValueError:
            raise BadInput(
                "DATABASE_URL cannot be read. Write it as postgresql://user:password@host:5432/name"
            ) from None
    options: dict[str, Any]
    if "sqlite" in database["ENGINE"]:
        # IMMEDIATE makes writers queue at BEGIN, where they can wait, instead of failing midway.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL",
        }
        # Opening the file costs more than most queries. A request's connection ends with it anyway.
        database["CONN_MAX_AGE"] = None
    else:
        options = {"pool": {"min_size": 1, "max_size": 16, "timeout": 10}, "connect_timeout": 5}
        database["ENGINE"] = "controlroom.postgres"
    return database | {"OPTIONS": options | database.get("OPTIONS", {})}


_installation = Installation.from_environment()
_package = Path(__file__).resolve().parent
# A wheel carries static/ and templates/ inside the package; a checkout has them beside it.
_assets = _package if (_package / "templates").is_dir() else _package.parent

DEBUG = flag("CONTROLROOM_DEBUG")
DEMO = flag("CONTROLROOM_DEMO")
SECRET_KEY = _installation.secret_key
REDIS_URL = _installation.redis_url
REDIS_PREFIX = f"{_installation.namespace}:"
BUILT_IN_RAILWAY = "controlroom.demo.railway.build_plan"
SIMULATOR = "controlroom.simulation.actions.advance"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    # In the order in which they follow a forecast.
    "rescheduling.railway",
    "rescheduling.traffic",
    "rescheduling.shunting",
    "rescheduling.recovery",
    "notices",
    "rolling_stock",
    "crew",
    "rescheduling.sequencing",
    "rescheduling.passengers",
    "rescheduling.punctuality",
    "controlroom.feeds",
    "controlroom.setup",
    "controlroom.keeping",
    "controlroom",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "controlroom.web.middleware.content_security_policy",
    # Above gzip, whose weakened ETags WhiteNoise would never match.
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "controlroom.web.rates.limit",
    "controlroom.web.middleware.storable_address",
    "controlroom.web.middleware.Sessions",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "controlroom.urls"
ASGI_APPLICATION = "controlroom.asgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["rescheduling.railway.templatetags.words", "controlroom.web.desks"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "controlroom.web.preferences.context",
            ],
        },
    }
]

DATABASES = {"default": _database(_installation.folder)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CHANNEL_LAYERS = {
    "default": {
        "BACKEND": "controlroom.running.channel_layer.Layer",
        "CONFIG": {
            # An idle connection learns that Redis has restarted only by failing once.
            "hosts": [{"address": REDIS_URL, "retry_on_error": [redis.ConnectionError]}],
            "prefix": f"{_installation.namespace}.",
        },
    }
}

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_list("CONTROLROOM_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = _list("CONTROLROOM_TRUSTED_ORIGINS")
CSRF_FAILURE_VIEW = "controlroom.web.errors.stale_form"
# Cookies ignore ports, so two installations on one host would sign each other's users out.
SESSION_COOKIE_NAME = f"{_installation.namespace}-session"
PROXIES: list[IPv4Network | IPv6Network] = []  # whose forwarding headers are believed
if flag("CONTROLROOM_HTTPS"):
    PROXIES = _networks("CONTROLROOM_PROXIES", "127.0.0.0/8 ::1")
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|metrics)(/|$)"]  # asked from beside the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

RATE_LIMIT = _count("CONTROLROOM_RATE_LIMIT", 250, least=0)  # a caller's requests a second
DATA_UPLOAD_MAX_MEMORY_SIZE = _count("CONTROLROOM_BODY_MB", 4, least=1) << 20  # but for files
FEED_NETWORKS = _networks("CONTROLROOM_FEED_NETWORKS")  # private ones that feeds may be polled on

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "controlroom.web.role_picker.DemoBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
# By name and address together, so that a stranger elsewhere cannot lock a dispatcher out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "controlroom.web.errors.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ja", "日本語")]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "controlroom.web.plotly_finder.PlotlyFinder",
]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # browsers ask each time, so an upgrade never mixes old and new scripts
# WhiteNoise's files are read in a thread under ASGI, which is all that this warning reports.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rescheduling.railway.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rescheduling.railway.authentication.NoOne"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["controlroom.web.parsing.StorableJSON"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Controlroom API",
    "DESCRIPTION": "Make a token at `/account/tokens/`; send it as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "POSTPROCESSING_HOOKS": ["rescheduling.traffic.api.schema.add_structs"],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING_CONFIG = "controlroom.monitoring.logs.configure"
LOGGING = {"version": 1}  # Django calls LOGGING_CONFIG only if this is set
METRICS_TOKEN = os.environ.get("CONTROLROOM_METRICS_TOKEN", "")
