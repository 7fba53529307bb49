"""The page on which a railway's administrator gives people their roles."""

from django import forms
from django.contrib import messages
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.models import User
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from controlroom.web.account import tell
from rescheduling.railway import access, actions
from rescheduling.railway.models import Membership, Railway
from rescheduling.railway.roles import Role
from rescheduling.railway.text import Text, say


class _RoleForm(forms.Form):
    role = forms.TypedChoiceField(
        choices=[(role.value, role.value) for role in Role], coerce=Role, initial=Role.DISPATCHER
    )


class _PersonForm(_RoleForm):
    username = UsernameField(max_length=150, validators=[UnicodeUsernameValidator()])
    existing = forms.BooleanField(required=False)


@never_cache
@access.page("administer")
def people(request: HttpRequest, membership: Membership) -> HttpResponse:
    form = _PersonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        name, role = form.cleaned_data["username"], form.cleaned_data["role"]
        try:
            if not form.cleaned_data["existing"]:
                password = actions.add_user(membership.railway, name, role)
                return _page(request, membership, name=name, password=password)
            tell(request, _give_role(membership.railway, _account(name), role))
            return redirect("people", railway=membership.railway.slug)
        except actions.Refused as refusal:
            form.add_error("username", refusal.reason.in_language(get_language()))
    return _page(request, membership, form=form)


@never_cache
@require_POST
@access.page("administer")
def change_person(request: HttpRequest, membership: Membership, person: int) -> HttpResponse:
    railway = membership.railway
    user = get_object_or_404(User, pk=person, memberships__railway=railway)
    form = _RoleForm(request.POST)
    try:
        if "reset" in request.POST:
            if user == membership.user:
                return redirect("password")
            password = actions.reset_password(user, by=membership.user)
            return _page(request, membership, name=user.username, password=password)
        if "remove" in request.POST:
            actions.remove_role(railway, user)
            tell(request, say("{name} is removed.", "{name} を外しました。", name=user.username))
        elif form.is_valid():
            tell(request, _give_role(railway, user, form.cleaned_data["role"]))
        else:
            tell(request, Text("Choose a role.", "役割を選んでください。"), messages.ERROR)
    except actions.Refused as refusal:
        tell(request, refusal.reason, messages.ERROR)
    if railway.memberships.filter(pk=membership.pk, role=Role.ADMINISTRATOR).exists():
        return redirect("people", railway=railway.slug)
    return redirect("railways")


def _account(name: str) -> User:
    if user := User.objects.filter(username=name, is_active=True).first():
        return user
    raise actions.Refused(
        say("No account is called {name}.", "{name} というアカウントはありません。", name=name)
    )


def _give_role(railway: Railway, user: User, role: Role) -> Text:
    actions.give_role(railway, user, role)
    return say(
        "{name} now has the role {role}.",
        "{name} の役割を{role}にしました。",
        name=user.username,
        role=role.label,
    )


def _page(request: HttpRequest, membership: Membership, **extra: object) -> HttpResponse:
    members = membership.railway.memberships.filter(user__is_active=True)
    context = {
        "membership": membership,
        "members": members.select_related("user").order_by("user__username"),
        "roles": list(Role),
        "form": _PersonForm(),
        "back": reverse("people", args=[membership.railway.slug]),
    }
    return render(request, "controlroom/people.html", context | extra)
