"""From the catalogs and the files at hand to batches of stars."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from sipva.archives.survey_files import SurveyFiles, stamp
from sipva.errors import InputError
from sipva.records.koi import host_number
from sipva.records.summary import NOT_RUN
from sipva.records.survey import Batch, Entry, Plan, SurveyPlanet, SurveyStar
from sipva.survey.selection import Cuts, select_planets, split_into_batches
from sipva.tables.koi_catalog import CatalogRow
from sipva.tables.stars import read_star_tables


def _kic(rows: Sequence[CatalogRow]) -> int | None:
    for row in rows:
        with suppress(InputError):
            return row.kic
    return None


def _star(
    host: int, kic: int, targets: list[SurveyPlanet], rows: Sequence[CatalogRow], files: SurveyFiles
) -> SurveyStar:
    mirror, koi = files.mirror, targets[0].entry.target
    light_curves = files.mirrored_stars.get(kic, [])
    times = mirror.times_files(koi) if files.use_times else []
    holczer = mirror.holczer_files(koi) if files.use_times else []
    kois = sorted({row.koi for row in rows})
    return SurveyStar(
        host=host,
        kic=kic,
        targets=targets,
        light_curves=list(map(str, light_curves)),
        times_files=list(map(str, times)),
        holczer_files=list(map(str, holczer)),
        kois_to_time=kois if files.use_times and not all(map(mirror.has_times, kois)) else [],
        stamp=stamp([*light_curves, *times, *holczer]),
    )


def _check_scope(
    catalog: Mapping[int, Sequence[CatalogRow]], cuts: Cuts, notes: Sequence[str]
) -> None:
    if not catalog:
        raise InputError(
            notes[0] if notes else "No KOI table is in the mirror's catalogs/, and offline is true."
        )
    for koi in cuts.kois:
        if not any(row.koi == koi for row in catalog.get(host_number(koi), [])):
            raise InputError(f"KOI {koi}, of survey.select.kois, is in no catalog at hand.")


def plan_survey(
    files: SurveyFiles, cuts: Cuts, batch_size: int, warnings: Sequence[str]
) -> tuple[Plan, dict[str, Batch], list[Entry]]:
    """The plan, its batches by name, and the planets that are not to be fitted.

    Offline, and unless KOIs are named, only the stars that have light curves are considered.
    """
    notes: list[str] = []
    catalog = files.catalog_rows(notes)
    _check_scope(catalog, cuts, notes)
    notes += warnings
    tables, kics = read_star_tables(files.star_tables(), notes), set()
    stars, others = dict[int, SurveyStar](), list[Entry]()
    for host, rows in sorted(catalog.items()):
        kics.add(kic := _kic(rows))
        has_data = not files.offline or kic in files.mirrored_stars or files.was_downloaded(host)
        if not (has_data or cuts.kois):
            continue
        targets, passed_over = select_planets(rows, tables, cuts)
        others += passed_over
        if targets and kic and has_data:
            stars[host] = _star(host, kic, targets, rows, files)
        else:
            why = "The mirror lacks its data, and offline is true."
            others += [replace(target.entry, status=NOT_RUN, reason=why) for target in targets]
    if not stars and not others:
        raise InputError("No star of the KOI tables has light curves here, and offline is true.")
    if unknown := sorted(files.mirrored_stars.keys() - kics):
        notes.append(
            f"The mirror has light curves of {len(unknown)} stars that no KOI table lists, "
            f"such as KIC {unknown[0]}."
        )
    batches = split_into_batches(stars, batch_size)
    plan = Plan(
        batches=list(batches),
        n_planets=sum(len(star.targets) for star in stars.values()),
        n_stars=len(stars),
        n_others=len(others),
        unmirrored=[host for host, star in stars.items() if not star.light_curves],
        warnings=notes,
    )
    return plan, {name: Batch([stars[h] for h in hosts]) for name, hosts in batches.items()}, others
