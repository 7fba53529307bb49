"""Uses the demo as a browser would. Run it with the Python of an installed copy."""

import json
import re
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import controlroom
from controlroom.running.system import started

assert "site-packages" in controlroom.__file__, f"{controlroom.__file__} is not an installed copy"
browser = build_opener(HTTPCookieProcessor(), ProxyHandler({}))

with started("demo") as system:

    def fetch(path, **form):
        body = urlencode(form).encode() if form else None
        with browser.open(system.url + path, body, timeout=60) as response:
            return response.read().decode()

    picker = fetch("/")
    secret = re.search(r'name="csrf-token" content="(\w+)"', picker)[1]
    desk = fetch("/account/role/", role="dispatcher", csrfmiddlewaretoken=secret)
    assert "Shiroyama Railway" in desk

    assets = set(re.findall(r'"(/static/[^"]+)"', picker + desk + fetch("/api/v1/docs/")))
    assets.add("/static/plotly/plotly.min.js")
    assert all(fetch(asset) for asset in assets if not asset.endswith(".png"))
    assert json.loads(fetch("/api/v1/railways/"))[0]["simulated"]
    assert "Traceback" not in system.output(), system.output()

print(f"The installed demo serves its desk and {len(assets)} static files")
