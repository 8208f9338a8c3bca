"""Which stored results still stand, so that a survey fits only what is new."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sipva.archives.survey_files import SurveyFiles
from sipva.provenance import digest, file_checksum
from sipva.records.survey import Limits, PlanetResult, SurveyPlanet, SurveyStar
from sipva.store.survey_results import read_planet


@cache
def _checksum(path: Path, modified: int) -> str:
    return file_checksum(path)


@dataclass(frozen=True, kw_only=True)
class Progress:
    planets: Path  # the folder of results
    method: str  # a hash of the code and settings of the fit
    limits: Limits
    files: SurveyFiles

    @classmethod
    def from_config(cls, config: Mapping[str, Any], planets: Path, method: str) -> "Progress":
        limits, files = Limits(**config["survey"]["limits"]), SurveyFiles(config, config["mirror"])
        return cls(planets=planets, method=method, limits=limits, files=files)

    def holczer_files(self, star: SurveyStar) -> list[Path]:
        downloaded = self.files.downloaded_times(star.host) if star.kois_to_time else []
        return [*map(Path, star.holczer_files), *downloaded]

    def key(self, star: SurveyStar, target: SurveyPlanet, *, over_limit: bool = False) -> str:
        """A fit that was stopped at a limit is tried again only under another."""
        tables = [*map(Path, star.times_files), *self.holczer_files(star)]
        times = [_checksum(path, path.stat().st_mtime_ns) for path in tables]
        return digest([self.method, target, times, self.limits if over_limit else None])

    def standing(
        self, star: SurveyStar, target: SurveyPlanet, light_curves: Mapping[str, str]
    ) -> PlanetResult | None:
        """`light_curves` has the checksums of those at hand, which is none after a discard."""
        result = read_planet(self.planets, target.entry.target)
        if result is None or (light_curves and light_curves != result.light_curves):
            return None
        keys = (self.key(star, target, over_limit=stopped) for stopped in (False, True))
        return result if result.key in keys else None

    def is_fitted(self, star: SurveyStar) -> bool:
        return all(self.standing(star, target, {}) for target in star.targets)
