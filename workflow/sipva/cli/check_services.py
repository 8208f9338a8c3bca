"""Ask each archive one small question, and say which answered as expected."""

import argparse
import io
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sipva.cli.options import add_configuration, configuration_overrides
from sipva.errors import InputError

if TYPE_CHECKING:
    from sipva.archives.client import Client

_OK, _DOWN, _CHANGED = "ok", "down", "changed"
_EXIT_STATUS = {_CHANGED: 4, _DOWN: 3}  # worst first
# Archives also report their outages with status 200.
_OUTAGE_SIGNS = r"(?i)<!doctype|<html|error page|reply was empty|cut short|reported an error"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_configuration(parser, example="downloads.read_timeout=90")
    parser.epilog = "The exit status is 0 if all are ok, 4 if any has changed, and else 3."


def _verdict(client: "Client", server: str, ask: Callable[[], object]) -> tuple[str, str]:
    from sipva.archives.outages import Outage

    try:
        with redirect_stdout(io.StringIO()):
            client.retry("an answer", {server: ask})
    except Outage as outage:
        is_busy = outage.status == 408 or (outage.status or 0) >= 500
        is_down = outage.is_server_wide or is_busy or re.search(_OUTAGE_SIGNS, outage.problem)
        return _DOWN if is_down else _CHANGED, outage.problem
    return _OK, ""


def execute(options: argparse.Namespace) -> None:
    from sipva.archives.client import Client, DownloadSettings
    from sipva.archives.questions import questions
    from sipva.configuration import resolve

    config = resolve(configuration_overrides(options))
    if config["offline"]:
        raise InputError("offline is true, so no service can be asked.")
    settings, verdicts = DownloadSettings(**config["downloads"]), set()
    with tempfile.TemporaryDirectory() as scratch:
        # Earlier downloads' folder holds the waits that the archives have asked for.
        folder = settings.folder if Path(settings.folder).expanduser().is_dir() else scratch
        client = Client(replace(settings, folder=folder, attempts=1, longest_wait=0), offline=False)
        for subject, server, ask in questions(client, Path(scratch, "reply")):
            verdict, problem = _verdict(client, server, ask)
            verdicts.add(verdict)
            print(
                f"{verdict:8}{server}: {subject}" + (problem and f"\n{'':8}{problem}."), flush=True
            )
    if _DOWN in verdicts:
        print("A service that is down, or that cannot be reached from here, may answer later.")
    if _CHANGED in verdicts:
        print("A service that has changed answered, but not as SIPVA expects; please report it.")
    for verdict, status in _EXIT_STATUS.items():
        if verdict in verdicts:
            sys.exit(status)
