"""Start the dashboard."""

import os
import runpy
import socket
import sys

from fuzzyport_core._hosts import EVERY_ADDRESS
from fuzzyport_core._paths import APP_FOLDER
from fuzzyport_core.errors import InputError

THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


def streamlit_arguments(port: int | None, address: str, browser: bool) -> list[str]:
    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={address}"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    if not browser:
        arguments.append("--server.headless=true")
    elif os.environ.get("BROWSER"):
        arguments.append("--server.headless=false")
    # No setting elsewhere may turn on telemetry, or the greeting that lacks the key.
    arguments += ["--browser.gatherUsageStats=false", "--logger.hideWelcomeMessage=true"]
    return arguments + [f"--server.allowedHosts={host}" for host in _host_names(address)]


def _host_names(address: str) -> list[str]:
    """The names that a browser may call the server by."""
    named = os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS", "").replace(",", " ").split()
    if address in EVERY_ADDRESS:
        return [*THIS_MACHINE, *named] if named else ["*"]
    return list(dict.fromkeys([*THIS_MACHINE, address, *named]))


def launch(port: int | None, address: str, browser: bool) -> int:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        place = f"{address}, port {port}" if port else address
        raise InputError(f"Cannot listen on {place}: {error}. Choose another.") from None
    sys.argv = ["streamlit", *streamlit_arguments(port, address, browser)]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
