import csv
import shutil
from dataclasses import replace

import pytest

from sipva.configuration import resolve
from sipva.records.survey import Delivery
from sipva.steps.settings import survey_settings
from sipva.store.formats import write_rows
from sipva.survey.batch import fit_stars
from sipva.survey.planning import plan_survey
from sipva.survey.resuming import Progress
from sipva.survey.selection import Cuts


class Survey:
    """The steps of the survey's rules, in this process, on a mirror that a test may change."""

    def __init__(self, mirror, folder):
        self.mirror, self.folder = folder / "mirror", folder
        shutil.copytree(mirror, self.mirror)
        self.catalog = self.mirror / "catalogs/simulated_kois.csv"
        self.rows = list(csv.DictReader(self.catalog.read_text().splitlines()))
        self.settings = {"mirror": str(self.mirror), "offline": True}
        self.downloads = {"folder": str(folder / "downloads"), "backoff": 0, "attempts": 1}

    def add_row(self, koi, **cells):
        self.rows.append(self.rows[0] | {"kepoi_name": koi} | cells)
        write_rows(self.catalog, self.rows)

    def plan(self, **survey):
        self.config = resolve(self.settings | {"downloads": self.downloads, "survey": survey})
        self.progress = Progress.from_config(self.config, self.folder / "planets", "a method")
        cuts = Cuts(**self.config["survey"]["select"])
        plan, batches, others = plan_survey(self.progress.files, cuts, 9, [])
        self.stars = [star for batch in batches.values() for star in batch.stars]
        return plan, {entry.target: entry for entry in others}

    def fit(self, discard=False, delivery=None, **changes):
        entries, self.try_again = fit_stars(
            self.stars,
            delivery or Delivery({}, {}),
            replace(self.progress, **changes),
            survey_settings(self.config),
            discard=discard,
        )
        return {entry.target: entry for entry in entries}

    def written(self):
        """When each planet's result was made."""
        return {p.parent.name: p.stat().st_mtime_ns for p in self.folder.glob("planets/*/res*")}


@pytest.fixture
def survey(mirror, tmp_path):
    return Survey(mirror, tmp_path)
