"""False discoveries and completeness, which only the whole survey can give."""

from collections.abc import Sequence
from dataclasses import replace

from scipy.special import ndtr, ndtri
from scipy.stats import false_discovery_control

from sipva.records.robust import DRIFT
from sipva.records.summary import FITTED
from sipva.records.survey import LEFT_OUT, Entry


def candidate_threshold(q_values: Sequence[float], fdr: float, sigma: float) -> float:
    """The size of z at which one more planet would pass both its verdict and the q-value cut."""
    found = sum(q <= fdr for q in q_values)
    return max(sigma, float(-ndtri(fdr * min(found + 1, len(q_values)) / len(q_values) / 2)))


def detection_probability(entry: Entry, rate: float) -> float:
    """The chance that a fitted planet would be a candidate, were its rate of b² `rate` a year."""
    assert entry.b2dot_complete50 and entry.b2dot_complete90
    error = (entry.b2dot_complete90 - entry.b2dot_complete50) / ndtri(0.9)
    return float(ndtr((abs(rate) - entry.b2dot_complete50) / error))


def _rank(entry: Entry) -> tuple[bool, bool, bool, float, float]:
    significance = abs(entry.z_robust or 0) if entry.status == FITTED else 0
    status = entry.status != FITTED, entry.status == LEFT_OUT
    return not entry.candidate, *status, -significance, float(entry.target)


def judge_survey(entries: Sequence[Entry], fdr: float, sigma: float) -> list[Entry]:
    """The catalog, candidates first, with q-values (Benjamini & Hochberg 1995) and completeness.

    Only converged fits count as tests. `sigma` is the threshold of each planet's own verdict.
    """
    fitted = [entry for entry in entries if entry.status == FITTED]
    judged = [entry for entry in entries if entry.status != FITTED]
    p_values = [float(2 * ndtr(-abs(entry.z_robust or 0))) for entry in fitted]
    q_values = false_discovery_control(p_values).tolist() if fitted else []
    threshold = candidate_threshold(q_values, fdr, sigma) if fitted else sigma
    for entry, p, q in zip(fitted, p_values, q_values, strict=True):
        assert entry.b2dot_detectable
        # A measured z scatters by one about the true rate over this error.
        error = entry.b2dot_detectable / sigma
        judged.append(
            replace(
                entry,
                p_value=p,
                q_value=q,
                candidate=q <= fdr and entry.verdict == DRIFT,
                b2dot_complete50=error * threshold,
                b2dot_complete90=error * (threshold + float(ndtri(0.9))),
            )
        )
    return sorted(judged, key=_rank)
