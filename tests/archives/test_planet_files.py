"""A named planet's files, from a mirror and from the stand-in. Every star here is simulated."""

from sipva.archives.planet_files import light_curves
from sipva.archives.planning import Planner
from sipva.configuration import resolve


def test_each_mission_has_the_mirrors_folder_of_the_first_number_with_data(tmp_path):
    for folder in ("TIC12", "TIC13", "EPIC201000001", "000000012"):
        (tmp_path / "lightcurves" / folder).mkdir(parents=True)
        (tmp_path / "lightcurves" / folder / "flux.csv").touch()
    config = resolve({"offline": True, "downloads": {"folder": str(tmp_path / "downloads")}})
    star = {"TIC": [11, 12, 13], "EPIC": 201000001, "KIC": 12}
    found = light_curves(Planner(config, tmp_path), star, ["TESS", "K2"], [])
    assert [(each.mission, each.number, each.files[0].parent.name) for each in found] == [
        ("TESS", 12, "TIC12"),
        ("K2", 201000001, "EPIC201000001"),
    ]
