"""What a survey says before it starts, and when it ends."""

from collections import Counter
from collections.abc import Sequence

from sipva.records.summary import FITTED, NOT_RUN
from sipva.records.survey import Delivery, Entry, Plan

# MAST's files for a star that Kepler saw in every quarter, and for each month of short cadence.
_LONG_CADENCE_MB, _SHORT_CADENCE_MB = 7.3, 4.2


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def opening(plan: Plan, n_downloads: int, *, long_only: bool, discard: bool) -> str:
    """The size of the survey, and of the download of the `n_downloads` stars that it lacks."""
    lines = [
        f"The survey has {counted(plan.n_planets, 'planet')} of {counted(plan.n_stars, 'star')}, "
        f"and passes over {counted(plan.n_others, 'KOI')}."
    ]
    megabytes = _LONG_CADENCE_MB * n_downloads
    size = f"{megabytes / 1000:.1f} GB" if megabytes >= 1000 else f"{megabytes:.0f} MB"
    if n_downloads:
        short = "" if long_only else f", and {_SHORT_CADENCE_MB} MB for each month of short cadence"
        # A star takes its listing, and one tar for each cadence.
        requests = n_downloads * (2 if long_only else 3)
        fate = "are deleted once it is fitted" if discard else "are kept (survey.discard_files)"
        lines.append(
            f"It will download {counted(n_downloads, 'star')}: up to {size}{short}. "
            f"That takes {'' if long_only else 'up to '}{requests:,} requests to MAST. "
            f"Each star's files {fate}."
        )
    else:
        lines.append("It has no new star to download.")
    return "\n".join(lines + [f"Warning: {note}" for note in plan.warnings])


def _commonest(lead: str, reasons: Sequence[str]) -> list[str]:
    """A line with the commonest of the reasons, if there are any."""
    return [
        f"{lead}{'' if count == len(reasons) else f' ({count:,} for this reason)'}: {reason}"
        for reason, count in Counter(reasons).most_common(1)
    ]


def undelivered(deliveries: Sequence[Delivery]) -> list[str]:
    """Lines on what the downloads have left for another run."""
    problems = [why for delivery in deliveries for why in delivery.problems.values()]
    notes = [notes[0] for delivery in deliveries for notes in delivery.warnings.values()]
    lines = _commonest(f"{counted(len(problems), 'star')} not downloaded", problems)
    if notes:
        lines.append(f"Warning for {counted(len(notes), 'star')}, such as: {notes[-1]}")
    return lines


def closing(entries: Sequence[Entry]) -> str:
    """The candidates, and what became of the planets."""
    statuses = Counter(entry.status for entry in entries)
    found = [entry.target for entry in entries if entry.candidate]
    named = ", ".join(found[:10]) + (", and more" if len(found) > 10 else "")
    simulated = " Its data are simulated." if any(entry.simulated for entry in entries) else ""
    others = [f", {count:,} {status}" for status, count in statuses.items() if status != FITTED]
    summary = (
        f"The survey has {counted(len(found), 'candidate')}{f': {named}' if found else ''}."
        f"{simulated}\nOf {counted(len(entries), 'KOI')}: {statuses[FITTED]:,} fitted"
        f"{''.join(others)}."
    )
    reasons = [entry.reason for entry in entries if entry.status == NOT_RUN]
    return "\n".join([summary, *_commonest("Not run", reasons)])
