"""Feeds' keys at rest. The installation's secret is kept outside the database, and opens them."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def seal(key: str) -> str:
    return _cipher().encrypt(key.encode()).decode() if key else ""


def unseal(sealed: str) -> str | None:
    """None if it was sealed with another secret."""
    try:
        return _cipher().decrypt(sealed.encode()).decode() if sealed else ""
    except InvalidToken:
        return None


def _cipher() -> Fernet:
    # Stored keys depend on these words.
    derived = salted_hmac("controlroom.feeds", "key", algorithm="sha256")
    return Fernet(urlsafe_b64encode(derived.digest()))
