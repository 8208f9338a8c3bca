import pytest

from builders import DENSITY, epoch, epoch_fit, priors, transits
from sipva.paper.fold import FoldSettings, fold

USUAL = {"mid_time_err": 1e-3, "t14_hours": 4, "density": DENSITY, "depth": 4e-3}


def folded(config, changes, unobserved=0):
    segments = transits(len(changes))
    fits = [
        epoch_fit(segment.epoch, mid_time=segment.centre + 0.01, **USUAL | change)
        for segment, change in zip(segments, changes, strict=True)
    ]
    candidates = [epoch(n) for n in range(len(changes))]
    candidates += [epoch(len(changes) + n, reason="no data") for n in range(unobserved)]
    return fold(segments, candidates, fits, priors(), FoldSettings(**config["fold"]))


def test_fold_cuts_on_density_depth_and_location_but_never_on_duration(config):
    changes = [
        {"clipped_points": "3 9"}, {"t14_hours": 12}, {"density": 3.1 * DENSITY}, {"depth": 1e-3},
        {"mid_time_err": 0.4, "depth": 1.0}, {"density": DENSITY / 3.1},
    ]  # fmt: skip
    segments, epochs, notes = folded(config, changes, unobserved=1)
    reasons = ["", "", "density", "depth u", "no tran", "density", "no data"]
    assert ([each.reason[:7] for each in epochs], notes) == (reasons, [])
    assert (segments[0].centre, len(segments[0].time)) == (0.01, 78)


@pytest.mark.parametrize("others", [2, 3, 20])
def test_one_spuriously_deep_epoch_does_not_drop_the_others(config, others):
    _, epochs, notes = folded(config, [{"depth": 0.02}] + [{}] * others)
    assert all(each.used for each in epochs[1:])
    assert "epoch 0" in notes[0]
