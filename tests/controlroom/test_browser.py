"""A newcomer's first minutes, in a real browser on the whole system."""

from django.urls import reverse

from controlroom.running.system import started


def test_a_newcomer_picks_a_role_makes_a_token_and_reads_the_api(browser):
    with started("demo") as system:
        page = browser.new_context(base_url=system.url).new_page()
        complaints, addresses = [], []
        page.on("console", lambda line: complaints.append(line.text))
        page.on("request", lambda request: addresses.append(request.url))

        page.goto("/")
        page.get_by_role("button", name="日本語").click()
        page.get_by_role("button", name="明るいテーマ").click()
        page.get_by_role("button", name="輸送指令").click()
        page.wait_for_url(reverse("traffic:desk", args=["demo"]))
        assert page.locator("html").get_attribute("data-theme") == "light"

        page.get_by_role("button", name="Demo dispatcher").click()
        page.get_by_role("link", name="API トークン").click()
        page.get_by_label("用途").fill("feed")
        page.get_by_role("button", name="トークンを発行").click()
        assert page.locator("#secret").inner_text().startswith("cr_")

        page.get_by_role("link", name="API リファレンス").click()
        page.locator('[data-path="/api/v1/railways/"]').wait_for()
        assert not [line for line in complaints if "Content Security Policy" in line]
        assert all(address.startswith((system.url, "data:", "blob:")) for address in addresses)
