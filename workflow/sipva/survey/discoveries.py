"""False discoveries and completeness, which only the whole survey can give."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from sipva.records.answer import NINE_IN_TEN
from sipva.records.robust import DRIFT
from sipva.records.summary import FITTED
from sipva.records.survey import LEFT_OUT, Entry


def _q_values(p_values: Sequence[float]) -> list[float]:
    """As scipy.stats would give them, whose import would take longer than the rest of the job."""
    order, count = np.argsort(p_values), len(p_values)
    scaled = np.array(p_values)[order] * (count / np.arange(1, count + 1))
    return list(map(float, np.minimum.accumulate(scaled[::-1])[::-1][np.argsort(order)]))


def candidate_threshold(q_values: Sequence[float], fdr: float, sigma: float) -> float:
    """The size of z at which one more planet would pass both its verdict and the q-value cut."""
    found = sum(q <= fdr for q in q_values)
    return max(sigma, float(-ndtri(fdr * min(found + 1, len(q_values)) / len(q_values) / 2)))


def _with_completeness(entry: Entry, beyond: float) -> Entry:
    """For a threshold that is `beyond` sigma above the verdict's (equation 12 of method.md)."""
    assert entry.duration_rate_detectable and entry.b2dot_detectable
    assert entry.detection_width and entry.detectable_per_sigma
    half = entry.detectable_per_sigma**beyond
    most = half + NINE_IN_TEN * entry.detection_width / entry.duration_rate_detectable
    return replace(
        entry,
        duration_rate_complete50=half * entry.duration_rate_detectable,
        duration_rate_complete90=most * entry.duration_rate_detectable,
        b2dot_complete50=half * entry.b2dot_detectable,
        b2dot_complete90=most * entry.b2dot_detectable,
    )


def _rank(entry: Entry) -> tuple[bool, bool, bool, float, float]:
    significance = abs(entry.z_robust or 0) if entry.status == FITTED else 0
    status = entry.status != FITTED, entry.status == LEFT_OUT
    return not entry.candidate, *status, -significance, float(entry.target.removeprefix("TOI-"))


def judge_survey(entries: Sequence[Entry], fdr: float, sigma: float) -> list[Entry]:
    """The catalog, candidates first, with q-values (Benjamini & Hochberg 1995) and completeness.

    Only converged fits count as tests. `sigma` is the threshold of each planet's own verdict.
    """
    fitted = [entry for entry in entries if entry.status == FITTED]
    judged = [entry for entry in entries if entry.status != FITTED]
    p_values = [float(2 * ndtr(-abs(entry.z_robust or 0))) for entry in fitted]
    q_values = _q_values(p_values)
    threshold = candidate_threshold(q_values, fdr, sigma) if fitted else sigma
    for entry, p, q in zip(fitted, p_values, q_values, strict=True):
        tested = replace(entry, p_value=p, q_value=q, candidate=q <= fdr and entry.verdict == DRIFT)
        judged.append(_with_completeness(tested, threshold - sigma))
    return sorted(judged, key=_rank)
