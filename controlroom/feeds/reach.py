"""Which addresses a feed may be polled at.

A railway's administrator types the address, but the server's own network is the operator's to open.
"""

from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

from rescheduling.traffic.refusal import Refusal

Networks = Sequence[IPv4Network | IPv6Network]

_NAT64 = IPv6Network("64:ff9b::/96")


def require_reachable(address: str, opened: Networks) -> None:
    """Public addresses are, and those of the networks that the operator has opened."""
    meant = _unwrapped(ip_address(address))
    # A cloud's machines are handed their credentials at a link-local address.
    if meant.is_link_local or meant.is_multicast or meant.is_unspecified:
        raise Refusal(
            "The address leads to a link-local or other special address, which is never polled.",
            "リンクローカルなどの特殊なアドレスからは取得できません。",
        )
    if not (_is_public(meant) or any(meant in network for network in opened)):
        raise Refusal(
            "The address leads to a private network. "
            "Whoever runs the server can allow it in CONTROLROOM_FEED_NETWORKS.",
            "プライベートネットワークのアドレスです。"
            "サーバーの管理者が CONTROLROOM_FEED_NETWORKS で許可できます。",
        )


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    site_local = isinstance(address, IPv6Address) and address.is_site_local
    return address.is_global and not (address.is_reserved or site_local)


def _unwrapped(address: IPv4Address | IPv6Address) -> IPv4Address | IPv6Address:
    """IPv6 has several ways of writing an IPv4 address."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address
