"""The REST API and its OpenAPI description."""

from webapp.settings.environment import env
from webapp.settings.security import PROXIES

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["webapp.api.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["webapp.api.authentication.TokenAllows"],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{env.int('SWINGTRACE_API_REQUESTS_PER_MINUTE', 600)}/min"},
    "NUM_PROXIES": PROXIES,
    "DEFAULT_PARSER_CLASSES": ["webapp.api.protocol.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "webapp.api.protocol.IgnoreAccept",
    "DEFAULT_PAGINATION_CLASS": "webapp.api.protocol.Pages",
    "DEFAULT_FILTER_BACKENDS": [
        "webapp.api.protocol.FilterBackend",
        "rest_framework.filters.SearchFilter",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_SCHEMA_CLASS": "webapp.api.schema.Schema",
    "EXCEPTION_HANDLER": "webapp.api.errors.answer_error",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Swingtrace",
    "VERSION": "1",
    "DESCRIPTION": (
        "Make a token on the [API tokens](/tokens/) page, and send it as "
        "`Authorization: Bearer TOKEN`. To analyse files: POST them to `uploads`, poll the upload "
        "until it names a case, then poll that case until it has a result."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # choices stay inline, where they are read
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "/static/img/logo.svg",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
