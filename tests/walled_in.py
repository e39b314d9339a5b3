"""Runs a module with Streamlit's look-ups stubbed, and every other way out closed and reported.

python -m tests.walled_in MODULE ARGUMENT...
"""

import runpy
import sys

from streamlit import net_util

REPORT = "REACHED OUT:"


def report(what):
    print(REPORT, what, flush=True)


def refuse_other_hosts(event, details):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        host = details[1][0] if isinstance(details[1], tuple) else None
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = details[0]
    else:
        return
    if host not in (None, "127.0.0.1"):
        # On import, urllib3 binds to ::1 to see whether there is IPv6. That reaches nobody.
        if event != "socket.bind":
            report(host)
        raise OSError("Only 127.0.0.1 may be used.")


def wall_in():
    net_util.get_internal_ip = lambda: report("get_internal_ip")
    net_util.get_external_ip = lambda: report("get_external_ip")
    sys.addaudithook(refuse_other_hosts)


if __name__ == "__main__":
    wall_in()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
