"""Requests with time-outs, retries, second routes and a memory of which servers are down.

urllib3's Retry sees only the connection and the status. The archives also fail with status 200
(error pages, cut or zeroed files) and over FTP, so whole attempts are retried here.
"""

import itertools
import socket
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from errno import EHOSTUNREACH, ENETDOWN, ENETUNREACH
from pathlib import Path
from typing import TypeVar

import requests

from sipva import __version__
from sipva.errors import InputError
from sipva.io.store import atomic, write_text

Result = TypeVar("Result")

_ADVICE = "try again later, or set mirror to a folder that has the data and offline to true"
_CERTIFICATE_ADVICE = "behind a proxy, set REQUESTS_CA_BUNDLE to the file of its certificates"
_PATIENCE = 60  # with a lost connection, in units of `backoff`
_LONGEST_WAIT = 30  # seconds
_OUTAGE_REMEMBERED = 120  # seconds


@dataclass(frozen=True, kw_only=True)
class DownloadSettings:
    """The `downloads` block of the configuration, which explains each field."""

    folder: str
    lightkurve_cache: str | None
    connect_timeout: float
    read_timeout: float
    attempts: int
    backoff: float
    mast: str
    mast_files: str
    exoplanet_archive: str
    vizier: str
    phoenix: str
    vizier_mirrors: Sequence[str] | None = None


class Outage(InputError):
    """An archive did not deliver. This says nothing about whether the data exist."""

    def __init__(self, problem: str, advice: str = _ADVICE, retry_after: int = 0) -> None:
        super().__init__(f"{problem}; {advice}.")
        self.problem, self.advice, self.retry_after = problem, advice, retry_after


class Unreachable(Outage):
    """No answer came: the network or the server is down."""


class Refused(Outage):
    """An archive answered, but will not serve this request. Another route may."""


class Untrusted(Outage):
    """A server's certificate could not be verified."""


def _diagnose(error: Exception, server: str, wanted: str) -> Outage:
    text, retry_after = " ".join(str(error).split()), 0
    if "CERTIFICATE_VERIFY_FAILED" in text or "CA certificate bundle" in text:
        return Untrusted(f"{server} has a certificate that cannot be verified", _CERTIFICATE_ADVICE)
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status, asked = error.response.status_code, error.response.headers.get("Retry-After", "")
        text, retry_after = f"HTTP {status}", int(asked) if asked.isdigit() else 0
        if status < 500 and status not in (408, 429):
            return Refused(f"{server} refused {wanted} ({text})")
    elif isinstance(error, requests.Timeout | TimeoutError) or "timed out" in text:
        return Unreachable(f"{server} cannot be reached (it timed out)")
    elif isinstance(error, requests.exceptions.ChunkedEncodingError):
        text = "the reply was cut short"
    elif isinstance(
        error, requests.ConnectionError | ConnectionError | socket.gaierror | EOFError
    ) or getattr(error, "errno", None) in (ENETDOWN, ENETUNREACH, EHOSTUNREACH):
        return Unreachable(f"{server} cannot be reached (no connection)")
    cause = text[:200].rstrip(".") or type(error).__name__
    return Outage(f"{server} did not deliver {wanted} ({cause})", retry_after=retry_after)


class Client:
    def __init__(self, settings: DownloadSettings, *, offline: bool) -> None:
        self.settings, self.offline = settings, offline
        self.folder = Path(settings.folder).expanduser()
        self.timeout = settings.connect_timeout, settings.read_timeout
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"sipva/{__version__}"

    def _outage_note(self, server: str) -> Path:
        return self.folder / f"receipts/.unreachable-{server.replace(' ', '-')}"

    def _last_outage(self, server: str) -> float:
        """When any job last gave up on the server; 0 if none has lately."""
        try:
            moment = self._outage_note(server).stat().st_mtime
        except FileNotFoundError:
            return 0
        return moment if time.time() - moment < _OUTAGE_REMEMBERED else 0

    def _wait(self, tries: int, elapsed: float, failures: Sequence[Outage]) -> float | None:
        """Seconds until the next try, or None if there should be none."""
        attempts, backoff = self.settings.attempts, self.settings.backoff
        lost = attempts > 1 and any(isinstance(failure, Unreachable) for failure in failures)
        if not failures or (tries >= attempts and not (lost and elapsed < _PATIENCE * backoff)):
            return None
        asked = min(failure.retry_after for failure in failures)
        return min(asked or backoff * 2.0 ** (tries - 1), _LONGEST_WAIT)

    def retry(
        self, wanted: str, routes: Mapping[str, Callable[[], Result]], *, optional: bool = False
    ) -> Result:
        """Call each of `routes`, keyed by server, in turn until one works; else raise `Outage`.

        Any error counts, since client libraries disguise outages. Servers that failed lately go
        last. If all did, each is asked once; for `optional` data only one is, and briefly.
        """
        if self.offline:
            raise InputError(f"The mirror lacks {wanted}, and offline is true.")
        servers = sorted(routes, key=self._last_outage)
        all_down = self._last_outage(servers[0]) > 0
        connect, read = self.settings.connect_timeout, self.settings.read_timeout
        if all_down and optional:
            servers, read = servers[:1], min(connect, read)
        self.timeout = connect, read
        failures: dict[str, Outage] = {}
        first_failure = 0.0
        try:
            for tries in itertools.count(1):
                for server in servers:
                    try:
                        result = routes[server]()
                    except Exception as error:
                        print(f"Attempt {tries} for {wanted} failed: {error!r}")
                        failures[server] = _diagnose(error, server, wanted)
                        first_failure = first_failure or time.monotonic()
                    else:
                        failures.pop(server, None)
                        self._outage_note(server).unlink(missing_ok=True)
                        return result
                servers = [s for s in servers if not isinstance(failures[s], Refused | Untrusted)]
                elapsed = time.monotonic() - first_failure
                wait = self._wait(tries, elapsed, [failures[server] for server in servers])
                if wait is None or all_down or (optional and elapsed > _PATIENCE):
                    break
                time.sleep(wait)
        finally:
            for server, failure in failures.items():
                if optional or isinstance(failure, Unreachable):
                    write_text(self._outage_note(server), str(failure))
        raise next(failures[server] for server in routes if server in failures)

    def get(self, url: str, query: Mapping[str, str] | str | None = None) -> requests.Response:
        response = self._session.get(url, params=query, timeout=self.timeout)
        response.raise_for_status()
        if not response.content.strip():
            raise ValueError("the reply was empty")
        return response

    def download(
        self,
        url: str,
        query: Mapping[str, str] | str | None,
        path: Path,
        verify: Callable[[Path], object],
    ) -> str:
        """One try. `path` appears only once `verify` accepts it. Returns the address."""
        response = self.get(url, query)
        with atomic(path) as temporary:
            temporary.write_bytes(response.content)
            try:
                verify(temporary)
            except InputError as error:
                raise ValueError(str(error).replace(str(temporary), "the file")) from error
        return str(response.url)
