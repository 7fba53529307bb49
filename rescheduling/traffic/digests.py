"""Telling whether two requests, or two bulletins, are the same."""

import hashlib

import msgspec


def digest_of(content: object) -> str:
    return hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
