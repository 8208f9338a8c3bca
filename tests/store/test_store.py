import json

import numpy as np
import pytest

from builders import transits
from sipva.errors import InputError
from sipva.store import formats as store
from sipva.store.light_curves import read_segments, write_segments


def test_rows_come_back_as_they_went_and_no_cell_is_a_formula(tmp_path):
    rows = [
        {"target": "841.10", "n": 3, "x": 0.1 + 0.2, "ok": True, "reason": "", "gap": None},
        {
            "target": "=1+1",
            "n": -3,
            "x": -1e-300,
            "ok": False,
            "reason": '\'-a, "b"\nc',
            "gap": "text",
        },
    ]
    store.write_rows(tmp_path / "t.csv", rows)
    assert store.read_rows(tmp_path / "t.csv") == rows
    assert "\n'=1+1,-3," in (tmp_path / "t.csv").read_text()


def test_json_is_strict(tmp_path):
    store.write_json(tmp_path / "t.json", {"x": np.array([1.5, np.nan]), "ok": np.True_})
    assert json.loads((tmp_path / "t.json").read_text()) == {
        "format_version": store.FORMAT_VERSION,
        "x": [1.5, None],
        "ok": True,
    }


def test_segments_of_several_targets_come_back(tmp_path):
    targets = {"a": transits(2), "b": transits(3, points=11, exposure=0.02)}
    write_segments(tmp_path / "s.npz", targets)
    np.testing.assert_equal(
        *(
            {name: [*map(vars, segments)] for name, segments in both.items()}
            for both in (read_segments(tmp_path / "s.npz"), targets)
        )
    )


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    store.write_text(tmp_path / "t.txt", "old")
    with pytest.raises(ZeroDivisionError), store.atomic(tmp_path / "t.txt") as temporary:
        temporary.write_text("new")
        _ = 1 / 0
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.txt", "old")]


@pytest.mark.parametrize(
    ("write", "read"),
    [
        (lambda path: store.write_json(path, {"x": 1}), store.read_json),
        (lambda path: store.write_rows(path, [{"x": 1, "y": 2}]), store.read_rows),
        (lambda path: store.write_arrays(path, x=np.ones(3)), store.read_arrays),
    ],
)
def test_a_newer_or_damaged_product_is_refused(tmp_path, monkeypatch, write, read):
    path = tmp_path / "product"
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT_VERSION", store.FORMAT_VERSION + 1)
        write(path)
    with pytest.raises(InputError, match="newer than"):
        read(path)
    path.write_bytes(path.read_bytes()[:-5])
    with pytest.raises(InputError, match="damaged"):
        read(path)
