"""Holczer's table for a weak planet of short period, whose rows can be far out."""

import numpy as np
import pytest

from builders import planet
from sipva.prepare.tabled_times import times_by_epoch
from sipva.tables.measured_times import read_holczer
from standin import TABLE_3, vizier_table

PERIOD, FIRST = 1.5, 131.0
EPOCHS = range(200)


def rows(late=lambda n: 0.0):
    return [["1.02", n, FIRST - 67 + PERIOD * n, 1440 * late(n), " ", 0, 0] for n in EPOCHS]


def numbered(tmp_path, table, period=PERIOD, layout=TABLE_3):
    path, notes = tmp_path / "table3.tsv", []
    path.write_text(vizier_table(layout, table))
    body = planet("1.02", period, FIRST)
    times, flagged = times_by_epoch(body, read_holczer(path)["1.02"], (130, 440), np.nan, notes)
    return times, flagged, notes


@pytest.mark.parametrize("row", [0, 1, 77, 199])
@pytest.mark.parametrize(
    ("column", "value"),
    [(3, 500), (3, -1440), (3, 2160), (3, ""), (3, "***"), (2, 9.0), (1, 5000), (1, 50), (1, "")],
)
def test_one_bad_row_is_dropped_with_a_warning(tmp_path, row, column, value):
    table = rows()
    table[row][column] = value
    times, _, notes = numbered(tmp_path, table)
    assert times == pytest.approx({n: FIRST + PERIOD * n for n in EPOCHS if n != row})
    (note,) = notes
    assert "Dropped 1 of Holczer's" in note


def test_a_row_that_is_cut_short_is_dropped_with_its_line(tmp_path):
    table = rows()
    table[9] = table[9][:3]
    times, _, notes = numbered(tmp_path, table)
    assert set(EPOCHS) - set(times) == {9}
    assert "line 16 of table3.tsv" in notes[0]


def test_variations_beyond_half_a_period_keep_their_numbers(tmp_path):
    table = rows(lambda n: 1.2 * np.sin(n / 30))
    table[40][3:6] = -1440, " ", 32
    times, flagged, notes = numbered(tmp_path, table)
    assert (flagged, notes) == ({40}, [])
    assert times[47] == pytest.approx(FIRST + 47 * PERIOD + 1.2 * np.sin(47 / 30))


def test_a_table_made_with_twice_the_period_gives_every_other_transit(tmp_path):
    times, _, notes = numbered(tmp_path, rows(), period=PERIOD / 2)
    assert (list(times), notes) == ([2 * n for n in EPOCHS], [])


def test_a_table_of_another_period_or_of_flagged_rows_only_is_set_aside(tmp_path):
    times, _, notes = numbered(tmp_path, rows(), period=2.1)
    assert times == {}
    assert "do not follow its period" in notes[0]
    times, _, notes = numbered(tmp_path, [[*row[:6], 1] for row in rows()])
    assert times == {}
    assert "no good time" in notes[0]


def test_a_table_saved_without_its_numbers_is_counted(tmp_path):
    table = [[row[0], *row[2:]] for row in rows() if row[1] != 5]
    layout = [[line[0], *line[2:]] for line in TABLE_3]
    assert set(EPOCHS) - set(numbered(tmp_path, table, layout=layout)[0]) == {5}
