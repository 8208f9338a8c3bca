"""Which KOIs a survey fits, why it leaves out the rest, and which stars share a job."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from sipva.errors import InputError
from sipva.records.summary import FAILED
from sipva.records.survey import LEFT_OUT, Entry, SurveyPlanet
from sipva.records.system import System
from sipva.tables.koi_catalog import CatalogRow, choose_row, choose_siblings
from sipva.tables.stars import StarTable, choose_star


@dataclass(frozen=True, kw_only=True)
class Cuts:
    """The `survey.select` block of the configuration, which explains each field."""

    kois: Sequence[str]
    false_positives: bool
    min_snr: float
    min_period: float
    max_period: float | None
    min_radius: float
    max_radius: float | None


def _why_left_out(entry: Entry, cuts: Cuts) -> str:
    """A value that the catalog lacks passes its cut."""
    if entry.disposition == "FALSE POSITIVE" and not cuts.false_positives:
        return "The catalog lists it as a false positive, and false_positives is false."
    for name, words, value, least, most in (
        ("snr", "signal-to-noise ratio", entry.snr, cuts.min_snr, None),
        ("period", "period", entry.period, cuts.min_period, cuts.max_period),
        ("radius", "radius", entry.radius_earth, cuts.min_radius, cuts.max_radius),
    ):
        if value is not None and value < least:
            return f"Its {words} is below min_{name}, {least:g}."
        if value is not None and most is not None and value > most:
            return f"Its {words} is above max_{name}, {most:g}."
    return ""


def _row(koi: str, rows: Sequence[CatalogRow]) -> CatalogRow:
    row = choose_row(koi, rows)
    assert row is not None
    return row


def _listing(koi: str, rows: Sequence[CatalogRow]) -> Entry:
    # The cumulative table has the later judgement.
    row, judged = _row(koi, rows), min((r for r in rows if r.koi == koi), key=lambda r: r.from_dr25)
    return Entry(
        target=koi,
        kic=row.kic,
        kepler_name=judged.text("kepler_name"),
        disposition=judged.text("koi_disposition").upper(),
        period=row.number("koi_period"),
        radius_earth=row.number("koi_prad"),
        snr=row.number("koi_model_snr") or judged.number("koi_model_snr"),
    )


def _target(entry: Entry, rows: Sequence[CatalogRow], stars: Sequence[StarTable]) -> SurveyPlanet:
    row = _row(entry.target, rows)
    listed, notes = choose_siblings(entry.target, rows)
    # A planet has the same row as a sibling as it has as the target, so one noise model serves all.
    siblings = [_row(sibling.name, rows).planet() for sibling in listed]
    system = System(row.planet(), siblings, {"KIC": row.kic}, choose_star(row, stars, notes))
    return SurveyPlanet(replace(entry, warnings=" ".join(notes)), system)


def select_planets(
    rows: Sequence[CatalogRow], stars: Sequence[StarTable], cuts: Cuts
) -> tuple[list[SurveyPlanet], list[Entry]]:
    """From one star's catalog rows: the planets to fit, and the others with their reasons."""
    targets, others = [], []
    for koi in sorted({row.koi for row in rows if not cuts.kois or row.koi in cuts.kois}):
        entry = Entry(target=koi)
        try:
            entry = _listing(koi, rows)
            if reason := _why_left_out(entry, cuts):
                others.append(replace(entry, status=LEFT_OUT, reason=reason))
            else:
                targets.append(_target(entry, rows, stars))
        except InputError as error:
            others.append(replace(entry, status=FAILED, reason=str(error)))
    return targets, others


def split_into_batches(
    hosts: Collection[int], size: int, remainder: int = 0, divisor: int = 1
) -> dict[str, list[int]]:
    """Batches of at most `size` stars. "3mod8" has those whose number is 3 modulo 8.

    One that is too large is halved by doubling its divisor, so a new star changes only one batch.
    """
    if len(hosts) <= size:
        return {f"{remainder}mod{divisor}": sorted(hosts)} if hosts else {}
    batches: dict[str, list[int]] = {}
    for half in (remainder, remainder + divisor):
        members = [host for host in hosts if host % (2 * divisor) == half]
        batches |= split_into_batches(members, size, half, 2 * divisor)
    return batches
