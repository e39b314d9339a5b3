"""Kinds of address that a server can listen on."""

import ipaddress

EVERY_ADDRESS = ("", "0.0.0.0", "::")


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
