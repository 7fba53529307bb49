"""The administrator's form for one feed."""

import re
from contextlib import suppress
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import get_language
from django.views.decorators.debug import sensitive_variables

from controlroom.feeds.fetching import checked_address, may_have_key
from controlroom.feeds.models import Feed
from controlroom.feeds.reach import require_reachable
from rescheduling.railway.text import Text
from rescheduling.traffic.refusal import Refusal

_HEADER = re.compile(r"[A-Za-z0-9_-]+")
_VALUE = re.compile(r"[ -~]+")
_OWN_HEADERS = ("host", "content-length", "transfer-encoding", "connection", "accept-encoding")
_BAD_HEADER = Text(
    "Give the header's name alone, such as Authorization or x-api-key.",
    "Authorization や x-api-key など、ヘッダー名だけを入力してください。",
)
_BAD_KEY = Text(
    "A key is one line of ASCII letters, digits and signs.",
    "キーは半角の英数字と記号で、1行で入力してください。",
)
_NO_KEY = Text(
    "Enter the key, or clear the header's name. A key is not kept when the server changes.",
    "キーを入力するか、ヘッダー名を消してください。サーバーを変えた場合、キーは引き継がれません。",
)


class FeedForm(forms.Form):
    """A blank key keeps the stored one, which is never sent back to a browser."""

    address = forms.CharField(max_length=2000, widget=forms.URLInput)
    key_header = forms.CharField(max_length=100, required=False)
    key = forms.CharField(
        max_length=4000,
        required=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    interval = forms.IntegerField(min_value=10, max_value=3600, initial=30)
    timeout = forms.IntegerField(min_value=1, max_value=60, initial=15)

    def __init__(self, kind: str, feed: Feed | None, data: Any = None) -> None:
        shown = ("address", "key_header", "interval", "timeout")
        initial = {name: getattr(feed, name) for name in shown} if feed else {}
        super().__init__(data, prefix=kind, initial=initial)
        self._stored = feed

    def clean_address(self) -> str:
        address: str = self.cleaned_data["address"]
        try:
            host = checked_address(address).host
            with suppress(ValueError):  # a name is checked each time that it is looked up
                require_reachable(host, settings.FEED_NETWORKS)
        except Refusal as refusal:
            raise forms.ValidationError(refusal.reason.in_language(get_language())) from None
        return address

    @sensitive_variables()
    def clean(self) -> dict[str, Any]:
        data, stored = self.cleaned_data, self._stored
        header, address = data.get("key_header", ""), data.get("address")
        if header and address and not data.get("key") and stored and stored.key:
            same = may_have_key(checked_address(stored.address), checked_address(address))
            data["key"] = stored.key if same else ""
        key = data.get("key", "")
        if (header or key) and (not _HEADER.fullmatch(header) or header.lower() in _OWN_HEADERS):
            self._refuse("key_header", _BAD_HEADER)
        elif header and address and not _VALUE.fullmatch(key):
            self._refuse("key", _BAD_KEY if key else _NO_KEY)
        return data

    def _refuse(self, field: str, reason: Text) -> None:
        self.add_error(field, reason.in_language(get_language()))
