"""Who a token belongs to, and the defaults that every API view starts from."""

import hashlib

from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from rescheduling.railway.models import Token
from rescheduling.railway.prepared import prepared


def token_digest(secret: str) -> str:
    # A secret is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()


def bearer_secret(authorization: str) -> str | None:
    """The secret in an `Authorization: Bearer ...` header."""
    scheme, _, secret = authorization.strip().partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def find_token(secret: str) -> Token | None:
    return next(iter(_usable_tokens(token_digest(secret))), None)


@prepared
def _usable_tokens(digest: str) -> QuerySet[Token]:
    usable = Token.objects.filter(revoked=None, user__is_active=True)
    return usable.select_related("user").filter(digest=digest)


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        secret = bearer_secret(request.headers.get("Authorization", ""))
        if secret is None:
            return None
        token = find_token(secret)
        if token is None:
            raise AuthenticationFailed("This token is unknown or has been revoked.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class NoOne(BasePermission):
    """The API's default, so that a view which names no rule is shut."""

    def has_permission(self, request: Request, view: object) -> bool:
        return False


class _BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """Found by drf-spectacular, for the schema."""

    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
