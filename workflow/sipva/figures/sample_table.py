"""The paper's Table 1, with the published values beside ours."""

from collections.abc import Mapping, Sequence
from typing import Any

from sipva.figures.tables import aligned_columns, latex_tabular, latex_text, markdown_table
from sipva.io.store import Row
from sipva.paper.published import TABLE_1, PublishedFit

FITTED = "fitted"
_COLUMNS = (
    *("simulated", "converged", "n_candidate", "n_used", "slope_if", "slope_if_err", "z_if"),
    *("bdot", "bdot_err", "bdot_low", "bdot_high", "z_sipva", "b0", "b0_err", "b0_low", "b0_high"),
    *("b2dot", "b2dot_err", "z_b2", "z_tdv", "b2dot_robust", "b2dot_err_robust", "z_robust"),
    *("fap", "verdict", "period", "radius_earth"),
)


def published_fit(name: str, result: Mapping[str, Any]) -> PublishedFit | None:
    """Simulated data reproduce nothing, so they get no comparison even under a real name."""
    return None if result.get("simulated") else TABLE_1.get(name)


def sample_row(koi: str, summary: Mapping[str, Any], status: str = FITTED, reason: str = "") -> Row:
    """One CSV row. `summary` is empty for a KOI that has no result."""
    paper = published_fit(koi, summary)
    return {
        "target": koi,
        "status": status,
        **{name: summary.get(name) for name in _COLUMNS},
        **{f"paper_{name}": paper and getattr(paper, name) for name in PublishedFit._fields},
        "verdict_reasons": " ".join(summary.get("verdict_reasons", [])),
        "reason": reason,
        "warnings": " ".join(summary.get("warnings", [])),
    }


def _flags(row: Row) -> list[str]:
    return ["simulated"] * bool(row["simulated"]) + ["not converged"] * (not row["converged"])


def _interval(value: float, plus: float, minus: float, digits: int) -> str:
    return f"${value:.{digits}f}^{{+{plus:.{digits}f}}}_{{-{minus:.{digits}f}}}$"


def _optional(value: float | None, pattern: str) -> str:
    return "" if value is None else pattern.format(value)


def _latex_ours(row: Row) -> list[str]:
    if row["status"] != FITTED:
        return ["this run", rf"\multicolumn{{11}}{{l}}{{{row['status']}}}"]
    bdot, b0 = (
        _interval(row[n], row[f"{n}_high"] - row[n], row[n] - row[f"{n}_low"], digits)
        for n, digits in (("bdot", 4), ("b0", 3))
    )
    return [
        ", ".join(_flags(row)) or "this run",
        rf"${row['slope_if']:.3f} \pm {row['slope_if_err']:.3f}$",
        f"${row['z_if']:.2f}$",
        bdot,
        f"${row['z_sipva']:.2f}$",
        b0,
        rf"${row['b2dot']:.4f} \pm {row['b2dot_err']:.4f}$",
        f"${row['z_b2']:.2f}$",
        _optional(row["z_robust"], "${:.2f}$"),
        row["verdict"],
        f"{row['period']:.3f}",
        _optional(row["radius_earth"], "{:.2f}"),
    ]


def _latex_published(paper: PublishedFit) -> list[str]:
    return [
        "published",
        rf"${paper.slope_if:.3f} \pm {paper.slope_if_err:.3f}$",
        f"${paper.z_if:.2f}$",
        _interval(paper.bdot, paper.bdot_plus, paper.bdot_minus, 3),
        f"${paper.z_sipva:.2f}$",
        _interval(paper.b0, paper.b0_plus, paper.b0_minus, 3),
        *[""] * 4,
        f"{paper.period:.3f}",
        f"{paper.radius_earth:.2f}",
    ]


def sample_latex(rows: Sequence[Row]) -> str:
    header = [
        *("KOI", "source", r"$m_b^{\rm IF}$ (yr$^{-1}$)", r"$Z_b^{\rm IF}$"),
        *(r"$\dot b_{\rm S}$ (yr$^{-1}$)", r"$Z_b^{\rm S}$", "$b_0$", "$db^2/dt$ (yr$^{-1}$)"),
        *("$Z_{b^2}$", r"$Z_{\rm robust}$", "verdict", "$P$ (d)", r"$R_p$ ($R_\oplus$)"),
    ]
    lines = []
    for row in rows:
        lines.append([latex_text(row["target"]), *_latex_ours(row)])
        if paper := published_fit(row["target"], row):
            lines.append(["", *_latex_published(paper)])
    credit = "% Published rows: Liu & Pu, arXiv:2411.06452, Table 1.\n"
    return credit + latex_tabular(header, lines, "ll" + "r" * 11)


_BRIEF = (
    *("target", "used", "b0", "bdot /yr", "z_sipva", "b2dot /yr", "z_b2", "z_if", "z_tdv"),
    *("z_robust", "verdict", "paper b0", "paper bdot", "paper z_sipva", "paper z_if", "note"),
)


def _brief(row: Row) -> list[str]:
    paper = published_fit(row["target"], row)
    published = [""] * 4
    if paper:
        bdot = f"{paper.bdot:+g} ± {max(paper.bdot_plus, paper.bdot_minus):g}"
        published = [f"{paper.b0:.3f}", bdot, f"{paper.z_sipva:+.1f}", f"{paper.z_if:+.1f}"]
    if row["status"] != FITTED:
        return [row["target"], *[""] * 10, *published, row["status"]]
    return [
        row["target"],
        f"{row['n_used']}/{row['n_candidate']}",
        f"{row['b0']:.3f} ± {row['b0_err']:.3f}",
        f"{row['bdot']:+.4f} ± {row['bdot_err']:.4f}",
        f"{row['z_sipva']:+.1f}",
        f"{row['b2dot']:+.4f} ± {row['b2dot_err']:.4f}",
        *(_optional(row[name], "{:+.1f}") for name in ("z_b2", "z_if", "z_tdv", "z_robust")),
        row["verdict"],
        *published,
        ", ".join(_flags(row)),
    ]


def sample_markdown(rows: Sequence[Row]) -> str:
    return markdown_table(_BRIEF, [_brief(row) for row in rows])


def sample_text(rows: Sequence[Row]) -> str:
    """The fitted KOIs in columns that fit a terminal, then the others by reason."""
    shown = [0, 1, 3, 4, 5, 6, 9, 10, 15]
    fitted = [_brief(row) for row in rows if row["status"] == FITTED]
    header, *cells = ([line[i] for i in shown] for line in (_BRIEF, *fitted))
    lines = [aligned_columns(header, cells)] if fitted else []
    absent: dict[str, list[str]] = {}
    for row in rows:
        if row["status"] == "not run":
            absent.setdefault(row["reason"], []).append(row["target"])
    lines += [f"Not run: {', '.join(kois)}. {reason}" for reason, kois in absent.items()]
    lines += [f"Note on {row['target']}: {row['warnings']}" for row in rows if row["warnings"]]
    return "\n".join(lines)
