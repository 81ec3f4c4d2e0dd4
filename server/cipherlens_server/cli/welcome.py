"""What `serve` prints once it is ready."""

import io
import shlex
from collections.abc import Iterable
from ipaddress import ip_address

import ifaddr
import segno

from cipherlens.warming import SAMPLE_PHOTO

_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "tap", "wg", "tailscale")


def welcome(host: str, port: int, has_token: bool) -> str:
    url = _url(_EVERY_INTERFACE.get(host, host), port)
    token = ' -H "Authorization: Bearer $CIPHERLENS_TOKEN"' if has_token else ""
    photo = shlex.quote(f"image=@{SAMPLE_PHOTO}")
    lines = [
        f"Ready at {url}",
        "Open that address for the app, or /docs for the API. To read the sample photo:",
        f"\n  curl{token} -F {photo} -F language=en {url}/v1/decipher\n",
    ]
    if addresses := phone_addresses(_interfaces() if host in _EVERY_INTERFACE else [("", host)]):
        urls = [_url(address, port) for address in addresses]
        lines += [f"On a phone in the same network, open {urls[0]}", _qr_code(urls[0])]
        lines += [f"Other addresses: {', '.join(urls[1:])}"] if urls[1:] else []
        lines += [] if has_token else ["Anyone in that network can use this server. CIPHERLENS_TOKEN restricts it."]
    elif host in _EVERY_INTERFACE:
        lines.append("This machine has no network address, so a phone cannot reach it. Join a network and start again.")
    return "\n".join(lines)


def phone_addresses(interfaces: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of an interface's name and address; the likeliest to be the Wi-Fi's comes first."""
    ranked = []
    for name, text in interfaces:
        try:
            address = ip_address(text)
        except ValueError:
            continue
        if not (address.is_loopback or address.is_link_local):
            ranked.append((name.startswith(_VIRTUAL), not address.is_private, not name.startswith("wl"), text))
    return [text for *_, text in sorted(ranked)]


def _interfaces() -> list[tuple[str, str]]:
    return [(adapter.name, str(ip.ip)) for adapter in ifaddr.get_adapters() for ip in adapter.ips if ip.is_IPv4]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _qr_code(url: str) -> str:
    out = io.StringIO()
    segno.make_qr(url).terminal(out, compact=True)
    # White on black, whatever the terminal's own colours: the blocks stand for the code's light parts.
    return "\n".join(f"\x1b[97;40m{line}\x1b[0m" for line in out.getvalue().splitlines())
