"""Settings, read from the environment. docs/configuration.md lists the variables."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ

from . import environment
from .data_folder import DataFolder
from .rules.calendar import CENTRAL_EUROPE
from .rules.limits import MAX_REQUEST_BYTES

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent

_folder = DataFolder.from_environment()
DEMO = _folder.is_demo
SIGNING_KEY_FILE = _folder.signing_key
SECRET_KEY = _folder.read_secret()

SITE_URL = environment.site_url()
_host = urlsplit(SITE_URL).hostname or "localhost"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", f"[{_host}]" if ":" in _host else _host]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
BEHIND_TLS_PROXY = SITE_URL.startswith("https://")
if BEHIND_TLS_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SECURE_REDIRECT_EXEMPT = [r"^health/", r"^metrics$"]  # probes come to the process itself, without TLS
PROBE_URL = environment.probe_url()
METRICS_TOKEN = env.str("METRICS_TOKEN", "")

INSTALLED_APPS = [
    "auction_platform.practice",
    "auction_platform.reports",
    "auction_platform.cur",
    "auction_platform.call",
    "auction_platform.live",
    "auction_platform.auctions",
    "auction_platform.access",
    "auction_platform.market",
    "auction_platform.journal",
    "auction_platform.access.console.ConsoleConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_otp.plugins.otp_static",
    "axes",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    "auction_platform.live.monitoring.any_host.for_monitors",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "auction_platform.access.headers.private_and_strict",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "auction_platform.access.sessions.renew_while_active",
    "django.contrib.messages.middleware.MessageMiddleware",
    "auction_platform.access.expired_forms.keep_what_was_typed",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "auction_platform.auctions.errors.DatabaseDownMiddleware",
]
ROOT_URLCONF = "auction_platform.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "auction_platform.market.page_identity.site_identity",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_REQUEST_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000  # the set-up form has a few fields for each seller

_database: dict[str, Any] = environment.database() or {"ENGINE": "django.db.backends.sqlite3", "NAME": _folder.database}
if _database["ENGINE"].endswith("sqlite3"):
    _database["CONN_MAX_AGE"] = None
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 25,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    _database["CONN_HEALTH_CHECKS"] = True
    # One connection for each thread of a web process, so that no bid waits for the pool.
    _pool = {"min_size": 2, "max_size": 20, "timeout": 10, "reconnect_timeout": 5}
    _database["OPTIONS"] = {"connect_timeout": 3, **_database.get("OPTIONS", {}), "pool": _pool}
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = environment.redis_url()
CHANNEL_LAYERS: dict[str, Any] = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float] = {"polling_interval": 0.02}
if REDIS_URL:
    # The other Redis layer closes idle sockets and refuses a rush of connections.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [{"address": REDIS_URL, "socket_connect_timeout": 2}]},
    }
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_WORKER_TIMER_PRECISION = 0.02
CELERY_WORKER_PREFETCH_MULTIPLIER = 0  # timers for next week must not hold up those for now
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TIMEZONE = "UTC"  # or a task would expire by Madrid's wall clock, which goes back once a year
CELERY_TASK_IGNORE_RESULT = True

AUTH_USER_MODEL = "market.User"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
CSRF_FAILURE_VIEW = "auction_platform.access.expired_forms.csrf_failure"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "front-page"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600
# The server's row says when a session has been idle too long. A cookie with a lifetime of its own
# would run out under an open socket, which cannot renew it.
SESSION_COOKIE_AGE = 4 * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
SESSION_ENGINE = "auction_platform.access.session_store"

TRADERS_NEED_SECOND_FACTOR = environment.one_of("TRADER_SECOND_FACTOR", "optional", "required") == "required"
OTP_TOTP_ISSUER = urlsplit(SITE_URL).hostname or "Auction platform"

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # together, or a rival could lock a seller out
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_CLIENT_IP_CALLABLE = "auction_platform.access.throttling.client_address"
AXES_LOCKOUT_CALLABLE = "auction_platform.access.throttling.locked_out"
AXES_SENSITIVE_PARAMETERS = ["old_password", "new_password1", "new_password2", "code"]  # besides `password`
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False

_mail = environment.mail()
SENDS_MAIL = bool(_mail)
globals().update(_mail)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "").strip() or f"auctions@{_host}"

LANGUAGE_CODE = "en"
LANGUAGES = [("pt", "Português"), ("es", "Español"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
FORMAT_MODULE_PATH = "auction_platform.locale"
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = CENTRAL_EUROPE.key
USE_TZ = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "auction_platform.access.authentication.TokenAuthentication",
        "auction_platform.access.authentication.CookieAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["auction_platform.auctions.api_input.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "auction_platform.auctions.errors.api_error",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Auction platform",
    "DESCRIPTION": "Prices are strings with two decimals, quantities are integers, times are ISO 8601 with an offset.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "POSTPROCESSING_HOOKS": [],
}

LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "auction_platform.live.monitoring.logs.PlainFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}, "axes": {"level": "ERROR"}},
}
if environment.one_of("LOG_FORMAT", "plain", "json") == "json":
    LOGGING["formatters"]["json"] = {"()": "auction_platform.live.monitoring.logs.JsonFormatter"}
    LOGGING["handlers"]["stderr"]["formatter"] = "json"
    LOGGING["loggers"]["auction_platform"] = {"level": "INFO"}
