"""A railway's slug, which people know as its address."""

import os
import zlib
from collections.abc import Sequence

from django.utils.text import slugify

from rescheduling.railway.models import RESERVED_SLUGS, Railway

TRAINING = "-training"
LONGEST = 50 - len(TRAINING)  # so that no two railways share a training copy


def slug_for(stem: str, routes: Sequence[str] = ()) -> str:
    words = [stem, *sorted(set(routes))]
    slug = slugify(" ".join(words))
    # A long name is cut and a Japanese one vanishes, yet two railways must not become one.
    lossy = len(slug) > 40 or not all(word.isascii() and slugify(word) for word in words)
    if lossy or slug in RESERVED_SLUGS:
        return f"{slug[:30] or 'railway'}-{zlib.crc32(os.fsencode(' '.join(words))):08x}"
    return slug


def training_slug(slug: str) -> str:
    return slug if slug.endswith(TRAINING) else slug[:LONGEST] + TRAINING


def is_free(slug: str) -> bool:
    """A railway also claims the address of its training copy."""
    if slug in RESERVED_SLUGS or slug.endswith(TRAINING):
        return False
    return not Railway.objects.filter(slug__in=(slug, training_slug(slug))).exists()


def suggest(stem: str) -> str:
    base = slugify(stem)[: LONGEST - 4].strip("-_") or "railway"
    return next(filter(is_free, (base, *(f"{base}-{n}" for n in range(2, 1000)))), "")
