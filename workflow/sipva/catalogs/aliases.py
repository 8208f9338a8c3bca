"""The Exoplanet Archive's list of a system's other names."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from sipva.catalogs.listings import CATALOGS
from sipva.errors import InputError


class Aliases(NamedTuple):
    resolved: str = ""  # the archive's name for what was asked
    numbers: tuple[tuple[str, int], ...] = ()  # the host's, each with its catalog


def read_aliases(reply: Path | None) -> Aliases:
    if reply is None:
        return Aliases()
    try:
        content = json.loads(reply.read_bytes())
        stars = content["system"]["objects"]["stellar_set"]["stars"].values()
        hosts = [star["alias_set"]["aliases"] for star in stars if star.get("is_host") == "True"]
        # Where both stars of a binary have planets, the reply does not say which is meant.
        names = hosts[0] if len(hosts) == 1 else []
        found = (re.fullmatch(rf"({'|'.join(CATALOGS)}) (\d+)", name) for name in names)
        numbers = tuple((each[1], int(each[2])) for each in found if each)
        return Aliases(str(content["manifest"]["resolved_name"]), numbers)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{reply} is not a reply of the archive's alias lookup.") from error
