"""Detrending, cutting and folding."""

import numpy as np
import pytest

from builders import light_curve, planet
from sipva.errors import InputError
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.records.light_curve import KEPT, OUTLIER, SIBLING
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.units import SHORT_CADENCE

TARGET, OTHER = planet(), planet("1.02", period=33.0, t0=12.0, p=0.05)
TIMES, OTHER_TIMES = np.array([5.0, 25.0, 45.0, 65.0]), np.array([12.0, 45.02])
TRAINS = [(TARGET, TIMES), (OTHER, OTHER_TIMES)]
ROWS = [
    Transit(body.name, epoch, time, "linear")
    for body, times in TRAINS
    for epoch, time in enumerate(times)
]


def detrended(config, *parts):
    settings = DetrendSettings(**config["detrend"])
    result, notes = detrend(parts, System(TARGET, [OTHER], {"KIC": 1}), ROWS, settings)
    assert notes == []
    return result


def cut(config, parts, **changes):
    return cut_segments(parts, TARGET, ROWS[:4], SegmentSettings(**config["segments"] | changes))


def test_spots_go_and_the_transits_stay(config):
    (part,) = detrended(config, light_curve(TRAINS, days=80, spots=4e-3))
    clean = light_curve(TRAINS, days=80, spots=0, noise=0)
    assert np.std(part.flux / part.trend - clean.flux) < 1.6e-4
    near = np.abs(part.time[:, None] - TIMES).min(axis=1) < TARGET.duration / 2
    assert abs(np.mean((part.flux / part.trend - clean.flux)[near])) < 8e-5


def test_siblings_are_masked_and_outliers_clipped_only_outside_transits(config):
    raw = light_curve(TRAINS, days=80)
    outside, inside = np.searchsorted(raw.time, [18.0, 25.0])
    raw.flux[[outside, inside]] += 3e-3
    (part,) = detrended(config, raw)
    assert (part.status[outside], part.status[inside]) == (OUTLIER, KEPT)
    expected = np.abs(part.time[:, None] - OTHER_TIMES).min(axis=1) < 0.75 * OTHER.duration
    assert np.array_equal(part.status == SIBLING, expected)


def test_a_table_without_quarters_is_split_at_gaps_and_jumps_but_not_spikes(config):
    raw = light_curve(TRAINS, days=80, quarter=-1)
    raw.flux[raw.time > 30] += 4e-3
    raw.flux[np.searchsorted(raw.time, 20.0)] += 6e-3
    parts = detrended(config, raw.select((raw.time < 55) | (raw.time > 56)))
    assert [part.time[0] for part in parts] == pytest.approx([0, 30, 56], abs=0.03)


def test_every_dropped_epoch_has_its_reason(config):
    raw = light_curve(TRAINS, days=80)
    gaps = (np.abs(raw.time - 5) < 1) | ((raw.time > 64.99) & (raw.time < 66))
    segments, rows = cut(config, detrended(config, raw.select(~gaps)))
    assert [row.reason for row in rows] == [
        "no data", "", "overlaps a sibling's transit", "points on one side of the centre only",
    ]  # fmt: skip
    assert [(segment.epoch, segment.samples) for segment in segments] == [(1, 15)]
    assert np.abs(segments[0].time - 25).max() <= TARGET.duration
    with pytest.raises(InputError, match=r"Only 1 of the 4 transits .* needs 3 .*no data"):
        require_transits("1.01", rows, 3)


def test_short_cadence_is_preferred_unless_it_fails_a_check(config):
    short = light_curve(TRAINS, days=30, exposure=SHORT_CADENCE, noise=6e-4)
    short.flux[(short.time > 25.1) & (short.time < 25.25)] += 1.5e-3
    parts = detrended(config, light_curve(TRAINS, days=80), short)
    segments, rows = cut(config, parts)
    assert [(s.epoch, s.samples) for s in segments] == [(0, 1), (1, 15), (3, 15)]
    assert rows[1].short_cadence_fault == "baseline not flat to 5 sigma"
    assert [s.samples for s in cut(config, parts, cadence="long")[0]] == [15] * 3


def test_a_curve_cut_around_its_transits_gets_straight_baselines_and_says_so(config):
    raw = light_curve(TRAINS[:1], days=80, spots=4e-3)
    cut_out = raw.select(np.abs(raw.time[:, None] - TIMES).min(axis=1) < TARGET.duration)
    parts, notes = detrend(
        [cut_out], System(TARGET, [], {"KIC": 1}), ROWS, DetrendSettings(**config["detrend"])
    )
    assert "straight baseline" in notes[0]
    segments, _ = cut(config, parts)
    assert len(segments) == 4
    assert measured_depth(TARGET, segments) == pytest.approx(4e-3, rel=0.07)


def test_an_ephemeris_with_no_transit_is_an_error(config):
    segments, _ = cut(config, detrended(config, light_curve([], days=80)))
    with pytest.raises(InputError, match=r"No transit of 1\.01 shows"):
        measured_depth(TARGET, segments)
