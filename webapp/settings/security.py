"""The site's address, its secret and its headers. An https address turns on all that needs one."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from webapp.settings.environment import data_folder, env, kept_secret

DEBUG = env.bool("SWINGTRACE_DEBUG", False)
SECRET_KEY = env.str("SWINGTRACE_SECRET_KEY", "") or kept_secret(data_folder() / "secret-key")

SITE_URL = env.str("SWINGTRACE_URL", "").rstrip("/") or "http://127.0.0.1:8000"
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured(
        f"SWINGTRACE_URL is {SITE_URL!r}. "
        "Give the address that users type, with no path, such as https://swingtrace.example.com."
    )

ALLOWED_HOSTS = [_site.hostname, "127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS += env.list("SWINGTRACE_OTHER_HOSTS", default=[])
CSRF_TRUSTED_ORIGINS = [SITE_URL]

# How many proxies add to X-Forwarded-For: sign-in is throttled by the address before theirs.
PROXIES = env.int("SWINGTRACE_PROXIES", 1 if _site.scheme == "https" else 0)
ALLAUTH_TRUSTED_PROXY_COUNT = PROXIES

if _site.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]  # health checks come from behind the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

SECURITY_HEADERS = {
    "Content-Security-Policy": "; ".join(
        [
            "default-src 'self'",
            "style-src 'self' 'unsafe-inline'",  # Plotly styles its own elements
            "img-src 'self' data: blob:",  # and exports pictures through these
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        ]
    ),
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "X-Robots-Tag": "noindex, nofollow",
}
