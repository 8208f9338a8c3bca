"""HTTP with time-outs, bounded retries and a memory of which archives are down."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import requests

from sipva import __version__
from sipva.errors import InputError
from sipva.io.store import atomic, write_text

Result = TypeVar("Result")

_ADVICE = "try again later, or set mirror to a folder that has the data and offline to true"
# Other jobs give up at once on an archive that was found unreachable this recently.
_OUTAGE_SECONDS = 120
_LONGEST_WAIT = 30


@dataclass(frozen=True, kw_only=True)
class DownloadSettings:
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


class Outage(InputError):
    """An archive did not deliver. This says nothing about whether the data exist."""


class Refused(Outage):
    """An archive answered, but will not serve this request. Another route may."""


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"HTTP {error.response.status_code}"
    if isinstance(error, requests.Timeout | TimeoutError) or "timed out" in str(error):
        return "it timed out"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the reply was cut short"
    if isinstance(error, requests.ConnectionError | ConnectionError):
        return "no connection"
    return " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__


class Client:
    def __init__(self, settings: DownloadSettings, *, offline: bool) -> None:
        self.settings, self.offline = settings, offline
        self.folder = Path(settings.folder).expanduser()
        self.timeout = settings.connect_timeout, settings.read_timeout
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"sipva/{__version__}"

    def retry(self, service: str, wanted: str, attempt: Callable[[], Result]) -> Result:
        """Call `attempt` until it works. Any error counts: client libraries disguise outages."""
        if self.offline:
            raise InputError(f"The mirror lacks {wanted}, and offline is true.")
        note = self.folder / f"receipts/.unreachable-{service.replace(' ', '-')}"
        if note.exists() and time.time() - note.stat().st_mtime < _OUTAGE_SECONDS:
            raise Outage(note.read_text(encoding="utf-8"))
        for number in range(1, self.settings.attempts + 1):
            try:
                return attempt()
            except Exception as error:
                print(f"Attempt {number} for {wanted} failed: {error!r}")
                cause, response = _cause(error), getattr(error, "response", None)
                status = 0 if response is None else response.status_code
                if 400 <= status < 500 and status not in (408, 429):
                    raise Refused(f"{service} refused {wanted} ({cause}); {_ADVICE}.") from error
                if number < self.settings.attempts:
                    asked = response.headers.get("Retry-After", "") if response is not None else ""
                    wait = (
                        int(asked) if asked.isdigit() else self.settings.backoff * 2 ** (number - 1)
                    )
                    time.sleep(min(wait, _LONGEST_WAIT))
        if cause in ("no connection", "it timed out"):
            sentence = f"{service} cannot be reached ({cause}); {_ADVICE}."
            write_text(note, sentence)
            raise Outage(sentence)
        raise Outage(f"{service} did not deliver {wanted} ({cause}); {_ADVICE}.")

    def get(self, url: str, query: Mapping[str, str] | str | None = None) -> requests.Response:
        response = self._session.get(url, params=query, timeout=self.timeout)
        response.raise_for_status()
        if not response.content.strip():
            raise ValueError("the reply was empty")
        return response

    def fetch(
        self,
        service: str,
        url: str,
        query: Mapping[str, str] | str | None,
        path: Path,
        verify: Callable[[Path], object],
    ) -> str:
        """Download to `path`, which appears only once `verify` accepts it. Returns the address."""

        def attempt() -> str:
            response = self.get(url, query)
            with atomic(path) as temporary:
                temporary.write_bytes(response.content)
                try:
                    verify(temporary)
                except InputError as error:
                    raise ValueError(str(error).replace(str(temporary), "the file")) from error
            return str(response.url)

        return self.retry(service, path.name, attempt)
