"""Accounts, roles and tokens."""

import secrets
from itertools import chain, count

from axes.utils import reset as forget_failures
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.crypto import get_random_string

from rescheduling.railway.authentication import token_digest
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Membership, Railway, Token
from rescheduling.railway.roles import Role
from rescheduling.railway.text import Text, say

_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


class Refused(BadInput):
    """A change to people that is not allowed, with the reason in both languages."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


def add_user(railway: Railway, username: str, role: Role) -> str:
    """Make an account with a role, and return its first password."""
    password = _random_password()
    user = User(username=username)
    user.set_password(password)  # slow on purpose, so outside the transaction
    try:
        with transaction.atomic():
            user.save()
            Membership.objects.create(user=user, railway=railway, role=role)
    except IntegrityError:
        raise Refused(
            say(
                "The name {name} is taken. Choose another, or say that this person has an account.",
                "ユーザー名 {name} は使用済みです。"
                "別の名前にするか、既存のアカウントとして追加してください。",
                name=username,
            )
        ) from None
    return password


def add_owner(password: str | None = None) -> tuple[User, str]:
    """Make the account of whoever runs the server, and return it with its password."""
    password = password or _random_password()
    taken = set(User.objects.values_list("username", flat=True))
    names = chain(["admin"], (f"admin{number}" for number in count(2)))
    name = next(name for name in names if name not in taken)
    return User.objects.create_superuser(name, password=password), password


@transaction.atomic
def give_role(railway: Railway, user: User, role: Role) -> Membership:
    if role != Role.ADMINISTRATOR:
        _keep_an_administrator(railway, leaving=user)
    membership, _ = Membership.objects.update_or_create(
        user=user, railway=railway, defaults={"role": role}
    )
    return membership


@transaction.atomic
def remove_role(railway: Railway, user: User) -> None:
    _keep_an_administrator(railway, leaving=user)
    railway.memberships.filter(user=user).delete()


def new_password(user: User) -> str:
    """Replace a password with a random one, which also ends that person's sessions and lockout."""
    password = _random_password()
    user.set_password(password)
    user.save(update_fields=["password"])
    forget_failures(username=user.username)
    return password


def reset_password(user: User, *, by: User) -> str:
    """A new password from an administrator, who must gain no other railway by knowing it."""
    administered = by.memberships.filter(role=Role.ADMINISTRATOR).values("railway")
    # A superuser becomes the administrator of railways yet to be imported.
    if user.is_superuser or user.memberships.exclude(railway__in=administered).exists():
        raise Refused(
            say(
                "{name}'s account reaches beyond your railways. "
                "Whoever runs the server can reset it with: controlroom password {name}",
                "{name} のアカウントは管理範囲外の線区でも使われます。"
                "サーバーの管理者が controlroom password {name} で再発行できます。",
                name=user.username,
            )
        )
    if not user.has_usable_password():
        raise Refused(
            say(
                "{name} does not sign in with a password.",
                "{name} はパスワードを使わないアカウントです。",
                name=user.username,
            )
        )
    return new_password(user)


def make_token(user: User, name: str) -> str:
    """Return the secret, which cannot be had again."""
    secret = "cr_" + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, digest=token_digest(secret), hint=secret[:8])
    return secret


def revoke_token(token: Token) -> None:
    Token.objects.filter(pk=token.pk, revoked=None).update(revoked=timezone.now())


def _keep_an_administrator(railway: Railway, *, leaving: User) -> None:
    # The lock stops two administrators from removing each other at once.
    Railway.objects.select_for_update().get(pk=railway.pk)
    administrators = railway.memberships.filter(role=Role.ADMINISTRATOR, user__is_active=True)
    if list(administrators.values_list("user", flat=True)) == [leaving.pk]:
        raise Refused(
            say(
                "{name} is the only administrator. Make someone else one first.",
                "{name} は唯一の管理者です。先に別の管理者を指定してください。",
                name=leaving.username,
            )
        )


def _random_password() -> str:
    return "-".join(get_random_string(4, _UNMISTAKABLE) for _ in range(4))
