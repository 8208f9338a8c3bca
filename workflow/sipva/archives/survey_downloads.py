"""A survey's downloads: the whole catalogs, and the stars of a batch."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sipva.archives.client import Client, DownloadSettings, Unreachable
from sipva.archives.mast import fetch_survey_light_curves
from sipva.archives.survey_files import SurveyFiles
from sipva.archives.vizier import fetch_holczer, holczer_is_settled
from sipva.errors import InputError
from sipva.records.survey import Delivery, SurveyStar

# After so many stars in a row without an answer, the rest of a batch waits for the next run.
_MOST_UNANSWERED = 2


def survey_client(config: Mapping[str, Any]) -> Client:
    folder = SurveyFiles(config, None).own
    settings = replace(DownloadSettings(**config["downloads"]), folder=str(folder))
    return Client(settings, offline=config["offline"])


def fetch_batch(
    client: Client,
    files: SurveyFiles,
    stars: Sequence[SurveyStar],
    is_fitted: Callable[[SurveyStar], bool],
) -> Delivery:
    """Fetch what each star lacks. A failure is noted, and the next star is tried.

    A star that `is_fitted` needs no light curves, which may have been discarded.
    """
    problems, warnings = dict[str, str](), dict[str, list[str]]()
    unanswered: list[str] = []
    for star in stars:
        host, notes = star.host, list[str]()
        if star.kois_to_time and not holczer_is_settled(files.shared, host):
            fetch_holczer(client, host, star.kois_to_time, notes)
        if notes:
            warnings[str(host)] = notes
        if star.light_curves or is_fitted(star) or files.downloaded_light_curves(host, []):
            continue
        if len(unanswered) >= _MOST_UNANSWERED:
            problems[str(host)] = unanswered[-1]
            continue
        try:
            fetch_survey_light_curves(client, host, star.kic, files.shared, files.long_only)
            unanswered.clear()
        except InputError as error:
            problems[str(host)] = str(error)
            unanswered = [*unanswered, str(error)] if isinstance(error, Unreachable) else []
    return Delivery(problems, warnings)
