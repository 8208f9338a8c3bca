"""Place every transit of the target and its siblings."""

from sipva.prepare.times import TimesSettings, transit_times
from sipva.records.light_curve import LightCurve
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.tables.measured_times import MeasuredTimes


def times_step(
    step: Step, parts: list[LightCurve], system: System, tables: dict[str, MeasuredTimes]
) -> list[Transit]:
    search = TimesSettings(search=step.settings["search"], min_snr=step.settings["min_snr"])
    transits, notes = transit_times(system.planets, parts, tables, search)
    step.warn(system.target.name, notes)
    return transits
