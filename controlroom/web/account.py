"""A person's own account: signing in, the password and API tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from rescheduling.railway import actions
from rescheduling.railway.roles import Role
from rescheduling.railway.text import Text, say


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def tell(request: HttpRequest, text: Text, level: int = messages.SUCCESS) -> None:
    """Show a message on the next page."""
    messages.add_message(request, level, text.in_language(get_language()))


class SignIn(LoginView):
    template_name = "controlroom/sign_in.html"
    extra_context = {"roles": list(Role)}  # noqa: RUF012


class ChangePassword(PasswordChangeView):
    template_name = "controlroom/password.html"
    success_url = reverse_lazy("password")

    def form_valid(self, form: Any) -> HttpResponse:
        tell(self.request, Text("Your password is changed.", "パスワードを変更しました。"))
        return super().form_valid(form)


class _TokenForm(forms.Form):
    name = forms.CharField(max_length=80)


@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = _TokenForm(request.POST if request.method == "POST" else None)
    secret = None
    if form.is_valid():
        # Shown in this answer, since a redirect would have to store the secret on the way.
        secret = actions.make_token(user, form.cleaned_data["name"])
        form = _TokenForm()
    current = user.tokens.filter(revoked=None).order_by("-created")
    context = {"form": form, "secret": secret, "tokens": current}
    return render(request, "controlroom/tokens.html", context)


@require_POST
def revoke_token(request: HttpRequest, token: int) -> HttpResponse:
    owned = get_object_or_404(signed_in(request).tokens.all(), pk=token)
    actions.revoke_token(owned)
    tell(request, say("{name} is revoked.", "{name} を失効させました。", name=owned.name))
    return redirect("tokens")
