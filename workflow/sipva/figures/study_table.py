"""Every number that the paper quotes for its synthetic study, beside ours."""

from collections.abc import Mapping

from sipva.figures.tables import latex_tabular, latex_text, markdown_table
from sipva.records import published
from sipva.records.study import Detections, Statistics
from sipva.synthetic.channels import CHANNELS

HEADER = ("quantity", "this run (simulated)", "Liu & Pu")
_ROBUST = "b0_robust", "bdot_robust", "b2dot_robust"


def _completeness(channels: Mapping[str, Detections]) -> list[tuple[str, str, str]]:
    rows = []
    claims = {
        "sipva": "highest at every L; high by L = 10",
        "informed": "highest at every L; high by L = 10",
        "individual": "lowest",
        "tdv": "between",
    }
    for channel in CHANNELS:
        found = channels[channel.key].completeness
        shares = ", ".join(f"{entry.share:.2f}" for entry in found.values())
        name = f"Completeness at L = {', '.join(found)}: {channel.label}"
        rows.append((name, shares, claims.get(channel.key, "")))
    return rows


def comparison_rows(statistics: Statistics) -> list[tuple[str, str, str]]:
    counts, channels = statistics.convergence, statistics.channels
    levels = {name: level for name, level in statistics.levels.items() if float(name) > 0}
    long = [100 * level.long_transits.share for level in levels.values()]
    rows = [
        ("Systems", str(counts.systems), "300"),
        (
            "Transits per system",
            "{} to {}".format(*statistics.transits_range),
            published.TRANSITS_PER_SYSTEM,
        ),
        (
            "Injected bdot (/yr)",
            "{:.4f} to {:.4f}".format(*statistics.bdot_range),
            published.INJECTED_BDOT,
        ),
        (
            "T14 over 5 h, by level (%)",
            f"{min(long):.0f} to {max(long):.0f}",
            published.LONG_TRANSIT_PERCENT,
        ),
    ]
    for name, level in levels.items():
        paper = str(published.MEDIAN_SNR.get(float(name), ""))
        rows.append((f"Median SNR per transit, L = {name}", f"{level.median_snr:.1f}", paper))
    for channel in CHANNELS:
        auc = str(channels[channel.key].auc)
        rows.append(
            (f"AUC (95 % interval): {channel.label}", auc, str(published.AUC.get(channel.key, "")))
        )
    for channel in CHANNELS:
        ours = str(channels[channel.key].false_positives)
        paper = published.FALSE_POSITIVES if channel.in_paper else ""
        rows.append((f"False positives: {channel.label}", ours, paper))
    rows += _completeness(channels)
    covered = statistics.all.coverage
    rows += [
        (
            f"68 % intervals of {name} that hold the truth",
            f"{100 * covered[name].share:.0f} %",
            "",
        )
        for name in ("b0", "b0_informed", "bdot", "bdot_informed", "b2dot", *_ROBUST)
    ]
    converged_epochs = counts.epochs_used - counts.epochs_unconverged
    return [
        *rows,
        ("Epochs used", f"{counts.epochs_used}/{counts.epochs}", ""),
        (
            "Per-epoch fits converged",
            f"{converged_epochs}/{counts.epochs_used}",
            "checked on trace plots",
        ),
        (
            "Joint fits converged",
            f"{counts.joint_converged}/{counts.systems}",
            "checked on trace plots",
        ),
    ]


def comparison_markdown(statistics: Statistics) -> str:
    return markdown_table(HEADER, comparison_rows(statistics))


def comparison_latex(statistics: Statistics) -> str:
    header, *rows = ([*map(latex_text, row)] for row in (HEADER, *comparison_rows(statistics)))
    return latex_tabular(header, rows, "lll")
