"""Take named files out of a tar as it arrives."""

import tarfile
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from sipva.archives.client import Client
from sipva.errors import InputError
from sipva.store.formats import atomic

_LARGEST_MEMBER = 100_000_000  # bytes; a month of short cadence has 5 million


def unpack(
    client: Client,
    names: Collection[str],
    folder: Path,
    verify: Callable[[Path], object],
    url: str,
    query: Mapping[str, str] | None,
) -> dict[str, str]:
    """One try. Puts those of `names` that `verify` accepts in `folder`, and returns their origins.

    The tar's own paths, links and permissions are never used. If it breaks off, what has arrived
    is kept.
    """
    origins: dict[str, str] = {}
    try:
        with client.stream(url, query) as reply, tarfile.open(None, "r|", reply.raw) as tar:
            for member in tar:
                name = PurePosixPath(member.name).name
                is_wanted = member.isfile() and name in names and member.size <= _LARGEST_MEMBER
                if is_wanted and (content := tar.extractfile(member)):
                    with suppress(InputError):
                        with atomic(folder / name) as temporary:
                            temporary.write_bytes(content.read())
                            verify(temporary)
                        origins[name] = f"{reply.url}#{member.name}"
    except Exception as error:
        if not origins:
            raise
        print(f"{url} broke off after {len(origins)} files: {error!r}")
    return origins
