"""Planets by their Kepler names, and names with accents."""

import unicodedata

import pytest

from sipva.archives.kepler_names import find_koi
from sipva.archives.planning import Planner
from sipva.arguments.target_table import read_target_table
from sipva.configuration import resolve
from sipva.errors import InputError
from standin import Archives

COLUMNS = ("kepid", "kepoi_name", "kepler_name", "koi_period", "koi_time0bk", "koi_duration")
ROWS = [
    ("7", "K00077.01", "Kepler-9 b", "19", "182", "4"),
    ("7", "K00077.02", "Kepler-9 c", "39", "175", "4"),
    ("8", "K00088.01", "Kepler-90 A c", "9", "175", "4"),
]


def planner(tmp_path, mirror=None, offline=True, **downloads):
    settings = {"offline": offline, "downloads": {"folder": str(tmp_path / "got"), **downloads}}
    return Planner(resolve(settings), mirror)


def test_a_kepler_name_finds_its_koi_however_it_is_typed(tmp_path):
    (tmp_path / "catalogs").mkdir()
    (tmp_path / "catalogs/k.csv").write_text("\n".join(map(",".join, [COLUMNS, *ROWS])))
    local = planner(tmp_path, tmp_path)
    spellings = ["Kepler-9 c", "kepler-9c", "KEPLER 9 C", "Kepler9c", "Kepler–9 c", "KOI-77.02"]
    assert {find_koi(name, local) for name in spellings} == {"77.02"}
    assert (find_koi("Kepler-9b", local), find_koi("Kepler-90 c", local)) == ("77.01", "88.01")
    with pytest.raises(InputError, match=r"Kepler-9 e is in no .* has only Kepler-9 b, Kepler-9 c"):
        find_koi("Kepler-9 e", local)
    assert resolve({"kois": "Kepler-9 c, 1.01 kepler-9b"})["kois"] == [
        "Kepler-9 c",
        "1.01",
        "Kepler-9 b",
    ]


def test_a_name_is_asked_of_the_archive_and_then_known_offline(tmp_path):
    rows = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]
    with Archives(tmp_path, {"cumulative": rows}, {}) as server:
        online = planner(tmp_path, offline=False, **server.settings)
        assert find_koi("Kepler-9 c", online) == "77.02"
    assert find_koi("Kepler-9 b", planner(tmp_path)) == "77.01"


def targets(tmp_path, name, files=".", encoding="utf-8"):
    path = tmp_path / "planets.csv"
    path.write_text(f"name,files,period,t0,duration\n{name},{files},10,1,3\n", encoding)
    return read_target_table(path)


@pytest.mark.parametrize(("typed", "on_disk"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_composed_and_decomposed_accents_are_one_name(tmp_path, typed, on_disk):
    (tmp_path / unicodedata.normalize(on_disk, "été.dat")).touch()
    name, files = (unicodedata.normalize(typed, text) for text in ("Étoile b", "été.dat"))
    own = targets(tmp_path, name, files)["Étoile_b"]
    assert (own.name, len(own.files), own.fault, own.warnings) == ("Étoile b", 1, "", [])


@pytest.mark.parametrize(
    ("name", "encoding", "read_as"),
    [
        ("Étoile b", "cp1252", "Étoile b"),
        ("Планета b", "cp1251", "b unreadable 1"),
        ("Łódź b", "cp1250", "b unreadable 1"),
        ("惑星 b", "cp932", "b unreadable 1"),
    ],
)
def test_a_name_in_a_legacy_code_page_is_warned_of_and_not_garbled(
    tmp_path, name, encoding, read_as
):
    (own,) = targets(tmp_path, name, encoding=encoding).values()
    assert own.name == read_as
    assert "save it as UTF-8" in own.warnings[0]
