"""Keeps a test process, and every Python that it starts, from reaching any other machine."""

import ipaddress
import sys


def is_local(host):
    try:
        return host in (None, "", "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def refuse_other_machines(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not is_local(host):
        raise RuntimeError(f"A test tried to reach {host}.")


sys.addaudithook(refuse_other_machines)
