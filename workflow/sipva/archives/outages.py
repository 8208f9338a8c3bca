"""The ways in which an archive fails to deliver, and which of them an error is."""

import json
import socket
from errno import EHOSTUNREACH, ENETDOWN, ENETUNREACH

import requests

from sipva.archives.throttling import asked_wait
from sipva.errors import InputError

_ADVICE = "try again later, or set mirror to a folder that has the data and offline to true"
_CERTIFICATE_ADVICE = "behind a proxy, set REQUESTS_CA_BUNDLE to the file of its certificates"


class Outage(InputError):
    """An archive did not deliver. This says nothing about whether the data exist."""

    def __init__(self, problem: str, advice: str = _ADVICE, status: int | None = None) -> None:
        super().__init__(f"{problem}; {advice}.")
        self.problem, self.advice, self.status = problem, advice, status

    @property
    def is_server_wide(self) -> bool:
        """Whether a request for something else would probably fare no better."""
        unavailable = self.status in (403, 502, 503, 504)
        return unavailable or isinstance(self, Unreachable | Untrusted | Throttled)


class Unreachable(Outage):
    """No answer came: the network or the server is down."""


class Refused(Outage):
    """An archive answered, but will not serve this request. Another route may."""


class Untrusted(Outage):
    """A server's certificate could not be verified."""


class Throttled(Outage):
    """An archive has asked to be left alone for a time."""


class Provisional(str):
    """A warning that an outage left something out, so that the next run should ask again."""


def throttle_seconds(error: Exception) -> float | None:
    """The wait that the server asked for: 0 for a 429 that names none, None for other errors."""
    if not isinstance(error, requests.HTTPError) or error.response is None:
        return None
    seconds = asked_wait(error.response.headers)
    return 0 if seconds is None and error.response.status_code == 429 else seconds


def outage_of(error: Exception, server: str, wanted: str) -> Outage:
    text, status = " ".join(str(error).split()), None
    if "CERTIFICATE_VERIFY_FAILED" in text or "CA certificate bundle" in text:
        return Untrusted(f"{server} has a certificate that cannot be verified", _CERTIFICATE_ADVICE)
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        text = f"HTTP {status}"
        if status < 500 and status != 408:
            return Refused(f"{server} refused {wanted} ({text})", status=status)
    elif isinstance(error, requests.Timeout | TimeoutError) or "timed out" in text:
        return Unreachable(f"{server} cannot be reached (it timed out)")
    elif isinstance(error, requests.exceptions.ChunkedEncodingError):
        text = "the reply was cut short"
    elif isinstance(error, json.JSONDecodeError):
        text = f"the reply is not JSON: {' '.join(error.doc.split())}"
    elif isinstance(error, KeyError):
        text = f"the reply lacks {text}"
    elif isinstance(
        error, requests.ConnectionError | ConnectionError | socket.gaierror | EOFError
    ) or getattr(error, "errno", None) in (ENETDOWN, ENETUNREACH, EHOSTUNREACH):
        return Unreachable(f"{server} cannot be reached (no connection)")
    cause = text[:200].rstrip(".") or type(error).__name__
    return Outage(f"{server} did not deliver {wanted} ({cause})", status=status)
