"""Requests with time-outs, retries, second routes, and a memory of outages and throttling.

urllib3's Retry sees only the connection and the status. The archives also fail with status 200
(error pages, cut or zeroed files) and over FTP, so whole attempts are retried here.
"""

import itertools
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import requests

from sipva import __version__
from sipva.archives.outages import (
    Outage,
    Refused,
    Throttled,
    Unreachable,
    Untrusted,
    outage_of,
    throttle_seconds,
)
from sipva.archives.throttling import Embargo, utc_text
from sipva.errors import InputError
from sipva.provenance import digest
from sipva.store.formats import atomic, write_text

Result = TypeVar("Result")

_PATIENCE = 60  # with a lost connection, in units of `backoff`
_LONGEST_BACKOFF = 30  # seconds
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
    longest_wait: float = 300
    refresh: bool = False
    tess_cadence: int = 120


def _archive(server: str) -> str:
    """Servers named as in "MAST" and "MAST's file server" belong to one archive."""
    return server.partition("'s ")[0]


def _answered(response: requests.Response) -> requests.Response:
    response.raise_for_status()
    if not response.content.strip():
        raise ValueError("the reply was empty")
    return response


class Client:
    def __init__(self, settings: DownloadSettings, *, offline: bool, subfolder: str = "") -> None:
        self.settings, self.offline = settings, offline
        self._root = Path(settings.folder).expanduser()
        self.folder = self._root / subfolder
        self.timeout = settings.connect_timeout, settings.read_timeout
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"sipva/{__version__}"

    def outage_note(self, name: str) -> Path:
        """A file by which a run's jobs tell each other of a failure. A new run deletes it."""
        return self._root / f"receipts/.unreachable-{name.replace(' ', '-')}"

    def _last_outage(self, server: str) -> float:
        """When any job last gave up on the server; 0 if none has lately."""
        try:
            moment = self.outage_note(server).stat().st_mtime
        except FileNotFoundError:
            return 0
        return moment if time.time() - moment < _OUTAGE_REMEMBERED else 0

    def _wait(self, tries: int, elapsed: float, failures: Sequence[Outage]) -> float | None:
        """Seconds until the next try, or None if there should be none."""
        attempts, backoff = self.settings.attempts, self.settings.backoff
        lost = attempts > 1 and any(isinstance(failure, Unreachable) for failure in failures)
        if not failures or (tries >= attempts and not (lost and elapsed < _PATIENCE * backoff)):
            return None
        return self._backoff(tries)

    def _backoff(self, tries: int) -> float:
        return min(self.settings.backoff * 2.0 ** (tries - 1), _LONGEST_BACKOFF)

    def _embargo(self, server: str) -> Embargo:
        """It does not bind another address that the archive is later given."""
        settings, archive = self.settings, _archive(server)
        addresses = {
            "MAST": [settings.mast, settings.mast_files],
            "The Exoplanet Archive": [settings.exoplanet_archive],
        }
        return Embargo(self._root / "receipts/.waits" / digest([archive, addresses.get(archive)]))

    def _throttled(self, server: str) -> Throttled:
        advice = f"run again after {utc_text(self._embargo(server).end())}, and it will resume"
        return Throttled(f"{_archive(server)} has asked for a pause in requests", advice)

    def _given_up_note(self, server: str) -> Path:
        return self.outage_note(f"throttled-{self._embargo(server).folder.name}")

    def _is_closed(self, server: str) -> bool:
        """Whether its wait is too long to sit out, or a job of this run has waited in vain."""
        left = self._embargo(server).end() - time.time()
        in_vain = self._given_up_note(server).exists() and left > -_OUTAGE_REMEMBERED
        return in_vain or left > self.settings.longest_wait

    def _sit_out(self, servers: Sequence[str]) -> float:
        """Sleep until one of the servers may be asked, or all are closed. Returns the time."""
        now = time.time()
        while ends := [self._embargo(s).end() for s in servers if not self._is_closed(s)]:
            if (end := min(ends)) <= now:
                break
            print(f"Waiting {end - now:.0f} s, as the archive asked.")
            time.sleep(end - now)
            now = max(end, time.time())
        return now

    def retry(
        self, wanted: str, routes: Mapping[str, Callable[[], Result]], *, optional: bool = False
    ) -> Result:
        """Call each of `routes`, keyed by server, in turn until one works; else raise `Outage`.

        Any error counts, since client libraries disguise outages. Servers that failed lately go
        last. If all did, each is asked once; for `optional` data only one is, and briefly.
        None of an archive's servers is asked before a wait that it has asked for is over.
        """
        if self.offline:
            raise InputError(f"The mirror lacks {wanted}, and offline is true.")
        servers = sorted(routes, key=lambda s: (self._is_closed(s), self._last_outage(s)))
        all_down = self._last_outage(servers[0]) > 0
        connect, read = self.settings.connect_timeout, self.settings.read_timeout
        if all_down and optional:
            servers, read = servers[:1], min(connect, read)
        self.timeout = connect, read
        failures: dict[str, Outage] = {}
        first_failure = 0.0
        try:
            for tries in itertools.count(1):
                now, throttling = self._sit_out(servers), list[str]()
                for server in servers:
                    just_asked = _archive(server) in map(_archive, throttling)
                    if just_asked or self._is_closed(server) or self._embargo(server).end() > now:
                        failures[server] = self._throttled(server)
                        first_failure = first_failure or time.monotonic()
                        continue
                    try:
                        result = routes[server]()
                    except Exception as error:
                        print(f"Attempt {tries} for {wanted} failed: {error!r}")
                        first_failure = first_failure or time.monotonic()
                        if (asked := throttle_seconds(error)) is None:
                            failures[server] = outage_of(error, server, wanted)
                        else:
                            failures[server] = self._note_wait(server, asked, tries)
                            throttling.append(server)
                    else:
                        failures.pop(server, None)
                        self.outage_note(server).unlink(missing_ok=True)
                        self._given_up_note(server).unlink(missing_ok=True)
                        return result
                servers = [s for s in servers if not isinstance(failures[s], Refused | Untrusted)]
                elapsed = time.monotonic() - first_failure
                left = [failures[server] for server in servers if not self._is_closed(server)]
                wait = self._wait(tries, elapsed, left)
                if wait is None or all_down or (optional and elapsed > _PATIENCE):
                    break
                if not all(isinstance(failure, Throttled) for failure in left):
                    time.sleep(wait)
        finally:
            for server, failure in failures.items():
                if isinstance(failure, Throttled):
                    continue
                if optional or isinstance(failure, Unreachable):
                    write_text(self.outage_note(server), str(failure))
        for server in throttling:
            write_text(self._given_up_note(server), str(failures[server]))
        failed = [failures[server] for server in routes if server in failures]
        raise next((failure for failure in failed if isinstance(failure, Throttled)), failed[0])

    def _note_wait(self, server: str, asked: float, tries: int) -> Throttled:
        """A server that names no wait gets the backoff, and after the last attempt a long one."""
        if not asked and tries >= self.settings.attempts:
            asked = _PATIENCE * self.settings.backoff
        self._embargo(server).extend(time.time() + max(asked, self._backoff(tries)))
        return self._throttled(server)

    def get(self, url: str, query: Mapping[str, str] | str | None = None) -> requests.Response:
        return _answered(self._session.get(url, params=query, timeout=self.timeout))

    def post(self, url: str, form: Mapping[str, str]) -> requests.Response:
        return _answered(self._session.post(url, data=form, timeout=self.timeout))

    @contextmanager
    def stream(self, url: str, query: Mapping[str, str] | None) -> Iterator[requests.Response]:
        """One try, whose body is to be read from `raw` as it arrives."""
        with self._session.get(url, params=query, timeout=self.timeout, stream=True) as response:
            response.raise_for_status()
            response.raw.decode_content = True
            yield response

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
