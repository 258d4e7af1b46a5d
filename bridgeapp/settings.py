"""These settings serve both ways to run: embedded by default, production with DATABASE_URL."""

import os
from datetime import timedelta
from pathlib import Path

from csp.constants import NONE, SELF, UNSAFE_INLINE

from bridgeapp import environment
from bridgeapp.accounts import configuration

# Read when numpy is first imported. On these small matrices its threads only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = environment.broker_url()
EMBEDDED = not DATABASE_URL

SECRET_KEY = os.environ.get("SECRET_KEY", "")
ALLOWED_HOSTS = environment.listed("ALLOWED_HOSTS")
if EMBEDDED:
    HOME = environment.data_folder()
    DATABASES = {"default": environment.embedded_database(HOME)}
    SECRET_KEY = SECRET_KEY or environment.own_secret_key(HOME)
    ALLOWED_HOSTS = ALLOWED_HOSTS or ["127.0.0.1", "localhost", "[::1]"]
else:
    DATABASES = {"default": environment.production_database(DATABASE_URL)}
    environment.require_production_secrets(SECRET_KEY, ALLOWED_HOSTS)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

if environment.choice("BEHIND_TLS_PROXY", ["0", "1"], "0") == "1":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Entering the browsers' preload list is for the owner of the domain to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_bootstrap5",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "ninja",
    "bridgeapp",
    "bridgeapp.accounts",
    "bridgeapp.api",
    "bridgeapp.jobs",
    "bridgeapp.networks",
    "bridgeapp.ui",
    "inventory",
    "scenarios",
    "scenarios.ageing",
    "scenarios.delivery",
    "scenarios.programmes",
    "scenarios.risk",
]

MIDDLEWARE = [
    "bridgeapp.health.answer_probes",
    "bridgeapp.logs.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "bridgeapp.ui.middleware.FormLanguage",
    "bridgeapp.ui.middleware.Waiting",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "bridgeapp.urls"
WSGI_APPLICATION = "bridgeapp.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "bridgeapp.ui.templatetags.ui",
                "django.templatetags.i18n",
                "django.templatetags.static",
                "django_bootstrap5.templatetags.django_bootstrap5",
                "django_tables2.templatetags.django_tables2",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "bridgeapp.networks.sidebar.sidebar",
            ],
        },
    }
]
BOOTSTRAP5 = {"set_placeholder": False, "success_css_class": "", "server_side_validation": True}

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "object-src": [NONE],
        "frame-src": [NONE],
        "style-src": [SELF, UNSAFE_INLINE],  # Plotly writes its own style sheets into the page
        "img-src": [SELF, "data:"],
        "worker-src": ["blob:"],  # the map draws in a worker, and stays blank without it
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

# The form that maps a file has a field for each of its columns.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

MAP_TILES_URL = os.environ.get("MAP_TILES_URL", "")
MAP_TILES_CREDIT = os.environ.get("MAP_TILES_CREDIT", "")
if MAP_TILES_URL:
    TILE_ORIGIN = "/".join(MAP_TILES_URL.split("/")[:3])
    CONTENT_SECURITY_POLICY["DIRECTIVES"]["img-src"] += ["blob:", TILE_ORIGIN]
    CONTENT_SECURITY_POLICY["DIRECTIVES"]["connect-src"] = [SELF, TILE_ORIGIN]
    SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"  # tile servers require a referrer

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "networks"
LOGOUT_REDIRECT_URL = "sign-in"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "bridgeapp.accounts.single_sign_on.Backend",
]
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_FAILURE_LIMIT = "bridgeapp.accounts.throttle.failure_limit"
AXES_CLIENT_IP_CALLABLE = "bridgeapp.accounts.throttle.client_address"
AXES_WHITELIST_CALLABLE = "bridgeapp.accounts.throttle.is_exempt"
AXES_LOCKOUT_CALLABLE = "bridgeapp.accounts.throttle.refusal"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False

OIDC_ISSUER, OIDC_RP_CLIENT_ID, OIDC_RP_CLIENT_SECRET = configuration.identity_provider(os.environ)
OIDC_NAME = os.environ.get("OIDC_NAME", "")

_mail = configuration.mail_server(os.environ)
EMAIL_HOST, EMAIL_PORT, EMAIL_TIMEOUT = _mail.host, _mail.port, 10
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+starttls", _mail.scheme == "smtps"
DEFAULT_FROM_EMAIL = _mail.sender

LANGUAGES = [("en", "English"), ("fr", "Français")]
LANGUAGE_CODE = environment.choice("BRIDGEAPP_LANGUAGE", [code for code, _name in LANGUAGES], "en")
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = os.environ.get("TIME_ZONE") or "UTC"
USE_TZ = True

JOB_HANDLERS = {
    "preview": "inventory.jobs.preview_upload",
    "import": "inventory.jobs.import_upload",
    "withdraw": "inventory.jobs.withdraw_campaign",
    "coverage": "inventory.jobs.state_coverage",
    "renumber": "inventory.jobs.join_renumbered",
    "assess": "scenarios.pages.jobs.assess",
    "fit": "scenarios.ageing.jobs.fit",
    "hindcast": "scenarios.ageing.jobs.hindcast",
    "chloride": "scenarios.pages.chloride.jobs.study_chloride",
    "trial": "scenarios.pages.jobs.try_settings",
    "scenario": "scenarios.pages.jobs.compute_scenario",
    "analysis": "scenarios.pages.jobs.analyse_programme",
    "export": "bridgeapp.jobs.exports.build",
    "course": "scenarios.delivery.jobs.check_course",
    "roll": "scenarios.delivery.jobs.roll_forward",
    "brief": "scenarios.delivery.jobs.find_sure_budget",
}
JOB_SILENCE_SECONDS = environment.number("JOB_SILENCE_SECONDS", 120, least=2)
"""A running job whose heartbeat is older than this has lost its worker."""
SWEEP_SECONDS = environment.number("SWEEP_SECONDS", 15, least=0.1)
SHARING_SECONDS = environment.number("SHARING_SECONDS", 3)
"""A simulation shorter than this is not worth sharing among workers or processes."""
PROCESSES = int(environment.number("PROCESSES", 0))
"""This many processes share a simulation in the embedded mode; by default, one a core."""

CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None

LOG_FORMAT = environment.choice("LOG_FORMAT", ["json", "plain"], "plain" if EMBEDDED else "json")
LOG_LEVEL = environment.choice(
    "LOG_LEVEL", ["debug", "info", "warning", "error"], "warning" if EMBEDDED else "info"
).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"()": "bridgeapp.logs.PlainLines"},
        "json": {"()": "bridgeapp.logs.JsonLines"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": LOG_FORMAT}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "bridgeapp": {"level": LOG_LEVEL},
        "celery": {"level": LOG_LEVEL},
        "waitress.queue": {"level": "ERROR"},
    },
}
