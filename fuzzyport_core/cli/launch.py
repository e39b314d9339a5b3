"""Start the dashboard."""

import runpy
import socket
import sys

from fuzzyport_core._paths import APP_FOLDER
from fuzzyport_core.errors import InputError

THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


def streamlit_arguments(port: int | None, address: str, browser: bool) -> list[str]:
    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={address}"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    if not browser:
        arguments.append("--server.headless=true")
    # A config.toml in the working directory must not turn telemetry back on.
    arguments.append("--browser.gatherUsageStats=false")
    hosts = THIS_MACHINE if address in THIS_MACHINE else ("*",)
    return arguments + [f"--server.allowedHosts={host}" for host in hosts]


def launch(port: int | None, address: str, browser: bool) -> int:
    if address not in THIS_MACHINE:
        print(
            f"Warning: FuzzyPort has no login. Anyone who can reach {address} can use it.",
            file=sys.stderr,
            flush=True,
        )
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        place = f"{address}, port {port}" if port else address
        raise InputError(f"Cannot listen on {place}: {error}. Choose another.") from None
    sys.argv = ["streamlit", *streamlit_arguments(port, address, browser)]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
