"""The drift at a glance: b² by transit with the fit, and the chord on the star."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from sipva.arrays import Floats
from sipva.figures.answer import with_error
from sipva.figures.style import BLUE, GREEN, GREY, PAGE, PURPLE, RED, SKY, new_figure
from sipva.records.robust import RobustFit, TransitTable

_INSTRUMENT_LOOKS = (("o", GREY), ("s", GREEN), ("^", PURPLE), ("D", SKY))
# Among more transits than this the eye needs means, of which there are this many.
_CROWDED, _MEANS = 45, 10
_ONE_SIGMA = [16, 50, 84]


def _means(transits: TransitTable) -> Floats:
    """Rows of time, b² and error, for equal spans of time that have transits."""
    edges = np.linspace(transits.time[0], transits.time[-1], _MEANS + 1)
    span, weight = np.digitize(transits.time, edges[1:-1]), transits.b2_err**-2.0
    total, time, b2 = (np.bincount(span, weight * x) for x in (1, transits.time, transits.b2))
    seen = total > 0
    return np.array([time[seen] / total[seen], b2[seen] / total[seen], total[seen] ** -0.5])


def _draw_transits(axes: Axes, fit: RobustFit, time_system: str) -> None:
    transits, samples = fit.transits, fit.samples
    crowded = len(transits.time) > _CROWDED
    for band, name in enumerate(fit.instruments):
        marker, colour = _INSTRUMENT_LOOKS[band % len(_INSTRUMENT_LOOKS)]
        own = transits.band == band
        axes.errorbar(
            transits.time[own], transits.b2[own], transits.b2_err[own], fmt=marker, c=colour,
            ms=2.5, elinewidth=0.5, alpha=0.35 if crowded else 1, zorder=1,
            label=(name or "unlabelled") if len(fit.instruments) > 1 else "each transit",
        )  # fmt: skip
    if crowded:
        when, mean, error = _means(transits)
        axes.errorbar(when, mean, error, fmt="o", c="k", ms=4, elinewidth=1, label="means")

    # The points hold the shared shape fixed, so the band leaves out the error common to them all.
    years, weight = np.linspace(0, transits.years[-1], 100), transits.b2_err**-2.0
    b0, bdot = samples.b0[:, None], samples.bdot[:, None]
    offset = np.average(transits.b2 - (b0 + bdot * transits.years) ** 2, axis=1, weights=weight)
    low, median, high = np.percentile((b0 + bdot * years) ** 2 + offset[:, None], _ONE_SIGMA, 0)
    half, time = np.hypot((high - low) / 2, weight.sum() ** -0.5), fit.t_ref + years * fit.year
    axes.plot(time, median, c=BLUE, label="fit, with its 1 sigma band")
    axes.fill_between(time, median - half, median + half, color=BLUE, alpha=0.25, lw=0)

    # A half-seen transit can have an error many times the range of the rest.
    usual = transits.b2_err < 3 * np.median(transits.b2_err)
    bars = transits.b2[usual] + np.outer([-1.2, 1.2], transits.b2_err[usual])
    bottom, top = np.percentile(bars, [1, 99] if crowded else [0, 100])
    axes.set_ylim(min(bottom, (median - 2 * half).min()), max(top, (median + 2 * half).max()))
    axes.set(xlabel=f"Mid-transit time [{time_system}]", ylabel="$b^2$")
    rate = with_error(fit.b2dot_robust, fit.b2dot_err_robust).replace("-", "−")
    sigma = abs(fit.z_robust or 0)
    axes.set_title(f"$b^2$ changes by {rate} a year ({sigma:.1f} sigma)", loc="left")


def _draw_chords(axes: Axes, fit: RobustFit) -> None:
    samples, years = fit.samples, fit.transits.years[-1]
    p, u1, u2 = (float(np.median(values)) for values in (samples.p, samples.u1, samples.u2))
    x, y = np.meshgrid(*[np.linspace(-1, 1, 120)] * 2)
    limb = 1 - np.sqrt(np.maximum(1 - x**2 - y**2, 0))
    star = axes.imshow(
        u1 * limb + u2 * limb**2, cmap="YlOrBr", vmin=-0.15, vmax=1.5, extent=(-1, 1, -1, 1)
    )
    star.set_clip_path(Circle((0, 0), 1, transform=axes.transData))
    axes.plot(0, 0, "+", c="k", mew=0.6, ms=5)

    ends = []
    for b, colour, place, label in (
        (samples.b0, BLUE, -0.3, "first transit"),
        (samples.b0 + samples.bdot * years, RED, 0.3, f"last, {years:.1f} years later"),
    ):
        low, median, high = np.percentile(b, _ONE_SIGMA)
        axes.plot([-1.15, 1.15], [median] * 2, c=colour, lw=1, label=f"{label}: $b$ = {median:.3f}")
        axes.plot([3.7 * place] * 2, [low, high], c=colour, lw=2.5, solid_capstyle="butt")
        axes.add_patch(Circle((place, median), p, fc="k", ec=colour, zorder=3))
        ends += [low - p, high + p]
    axes.set(xlim=(-1.2, 1.2), ylim=(min(-1, *ends) - 0.05, max(1, *ends) + 0.05))
    axes.set_title("The chord, to scale")
    axes.set_axis_off()


def plot_drift(fit: RobustFit, title: str, time_system: str) -> Figure:
    figure = new_figure(PAGE, 3.7, f"{title}: {fit.verdict}")
    left, right = figure.subplots(1, 2, width_ratios=[2.1, 1])
    _draw_transits(left, fit, time_system)
    _draw_chords(right, fit)
    left.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=4)
    right.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), title="Bars: 1 sigma", title_fontsize=7.5
    )
    return figure
