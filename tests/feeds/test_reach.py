"""Where a feed may be polled. Names are looked up in a table, and nothing leaves loopback."""

import datetime
import socket
import ssl
from ipaddress import ip_network

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from controlroom.feeds import fetching
from controlroom.feeds.fetching import fetch
from controlroom.feeds.reach import require_reachable
from rescheduling.traffic.refusal import Refusal
from tests.feeds.live import KEY, LATE, LOOPBACK
from tests.feeds.test_api import save

EVERYWHERE = [ip_network("0.0.0.0/0"), ip_network("::/0")]
PUBLIC, OTHER_PUBLIC = "100.0.0.1", "100.0.0.2"  # only ever given to the mocked transport


@pytest.fixture
def names(monkeypatch):
    """Stands in for the resolver."""
    table = {}

    def look_up(host, port, *_, **__):
        if host not in table:
            raise socket.gaierror(socket.EAI_NONAME, "unknown")
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (each, 0)) for each in table[host]]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return table


@pytest.fixture
def asked(monkeypatch, names):
    """Stands in for the network. `/to/NAME` redirects to that host, and `/second` fails once."""
    hosts = []

    def answer(request):
        hosts.append(request.url.host)
        if request.url.path == "/second" and len(hosts) == 1:
            raise httpx.ConnectError("refused")
        if onward := request.url.path.partition("/to/")[2]:
            return httpx.Response(302, headers={"Location": f"http://{onward}/"})
        return httpx.Response(200, stream=httpx.ByteStream(LATE))

    monkeypatch.setattr(httpx, "AsyncHTTPTransport", lambda **_: httpx.MockTransport(answer))
    return hosts


@pytest.mark.parametrize(
    "address",
    ["169.254.7.7", "fe80::7", "::ffff:169.254.7.7", "64:ff9b::a9fe:707", "0.0.0.0", "224.0.0.7"],
)
def test_no_setting_opens_a_link_local_address(address):
    with pytest.raises(Refusal, match="never polled"):
        require_reachable(address, EVERYWHERE)


@pytest.mark.parametrize(
    "address",
    ["127.0.0.2", "::1", "10.1.2.3", "100.64.0.1", "fd00::7", "::ffff:10.1.2.3", "2002:a01:203::"],
)
def test_a_private_address_is_refused_until_its_network_is_opened(address):
    with pytest.raises(Refusal, match="CONTROLROOM_FEED_NETWORKS"):
        require_reachable(address, [ip_network("192.168.0.0/16")])
    require_reachable(address, EVERYWHERE)


def test_a_name_is_judged_by_all_of_its_addresses(names, asked):
    names["feed.test"] = [PUBLIC, "10.1.2.3"]
    with pytest.raises(Refusal, match="private network"):
        fetch("http://feed.test/", KEY, 5, [])
    assert asked == []


def test_a_redirect_is_judged_like_the_first_address(names, asked):
    names |= {"feed.test": [PUBLIC], "inner.test": ["10.1.2.3"]}
    with pytest.raises(Refusal, match="private network"):
        fetch("http://feed.test/to/inner.test", KEY, 5, [])
    assert asked == [PUBLIC]
    assert fetch("http://feed.test/to/inner.test", KEY, 5, [ip_network("10.0.0.0/8")]) == LATE


def test_the_addresses_that_were_judged_are_tried_in_turn(names, asked):
    names["feed.test"] = [PUBLIC, OTHER_PUBLIC]
    assert fetch("http://feed.test/second", KEY, 5, []) == LATE
    assert asked == [PUBLIC, OTHER_PUBLIC]


def test_the_operators_proxy_is_used_and_is_no_way_round(names, serve, monkeypatch):
    proxy = serve()
    monkeypatch.setenv("http_proxy", proxy.url)
    monkeypatch.setenv("no_proxy", "elsewhere.test")
    names["inner.test"] = ["127.0.0.1"]
    assert fetch("http://feed.test/", KEY, 5, []) == LATE
    with pytest.raises(Refusal, match="private network"):
        fetch(f"http://inner.test:{proxy.server_port}/", KEY, 5, [])
    assert proxy.hosts == ["feed.test"]


def test_the_form_says_at_once_that_an_address_is_shut(control, settings, asked):
    settings.FEED_NETWORKS = []
    assert "CONTROLROOM_FEED_NETWORKS" in save(control).text
    assert not control.railway.feeds.exists()


@pytest.fixture
def certificate(tmp_path):
    """A file with a self-signed certificate for feed.test, and its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=feed.test"), datetime.timedelta(days=1)
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("feed.test")]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, file = serialization.Encoding.PEM, tmp_path / "feed.pem"
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    file.write_bytes(signed.public_bytes(pem) + private)
    yield file
    fetching._certificates.cache_clear()


def test_https_needs_a_trusted_certificate_for_the_name(names, serve, certificate, monkeypatch):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate)
    server = serve(tls)
    names |= {"feed.test": ["127.0.0.1"], "other.test": ["127.0.0.1"]}

    def poll(name):
        return fetch(f"https://{name}:{server.server_port}/", KEY, 5, LOOPBACK)

    with pytest.raises(Refusal, match="certificate"):
        poll("feed.test")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    fetching._certificates.cache_clear()
    with pytest.raises(Refusal, match="certificate"):
        poll("other.test")
    assert poll("feed.test") == LATE
    assert (server.hosts, server.asked) == ([f"feed.test:{server.server_port}"], ["open-sesame"])
