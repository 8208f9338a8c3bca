"""The result that Python users hold."""

import html
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.figures.answer import answer
from sipva.io.products import epoch_rows
from sipva.io.result_folder import read_analysis, summary_document
from sipva.io.store import FORMAT_VERSION, read_json
from sipva.records.analysis import Analysis

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Result:
    """One planet's drift. Printing it gives the answer in words.

    Attributes
    ----------
    summary : dict
        The content of summary.json, such as ``verdict`` and ``z_robust``. Rates are per year.
    epochs : pandas.DataFrame
        The content of epochs.csv: each transit, whether it was used, and its own fit.
    samples : dict of numpy.ndarray
        The posterior of the paper's joint fit, each of shape (steps, walkers).
    """

    summary: dict[str, Any]
    epochs: "pd.DataFrame"
    samples: dict[str, Floats]
    _analysis: Analysis | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return answer(self._analysis.summary) if self._analysis else f"Result({self.summary!r})"

    def _repr_html_(self) -> str:
        from sipva.figures.style import as_data_url

        text = f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'
        if self._analysis is None:
            return text
        return f'{text}<img width="700" alt="b² by transit" src="{as_data_url(self.plot())}">'

    def plot(self, kind: str | None = None) -> "Figure":
        """Draw one of the planet's figures.

        Parameters
        ----------
        kind : str, optional
            The name of any file in a result's figures/, such as "folded" or "corner". The
            default shows b² by transit.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it; elsewhere, use its ``savefig``.

        Examples
        --------
        >>> sipva.load("my_planet").plot("folded").savefig("folded.pdf")
        """
        from sipva.figures.target import target_figures

        if self._analysis is None:
            raise InputError("Only a result from sipva.fit or sipva.load has data to plot.")
        figures = target_figures(self._analysis)
        if kind is not None and kind not in figures:
            raise InputError(f"There is no figure {kind!r}; choose from {', '.join(figures)}.")
        return figures[kind or next(iter(figures))]()


def result_of(analysis: Analysis, summary: dict[str, Any] | None = None) -> Result:
    import pandas as pd

    summary = summary or {"format_version": FORMAT_VERSION} | summary_document(analysis.summary)
    epochs = pd.DataFrame(epoch_rows(analysis.summary.target, analysis.paper.epochs))
    return Result(summary, epochs, analysis.paper.joint.samples, analysis)


def load(folder: str | Path) -> Result:
    """Open a stored result of any format version. Nothing in the folder is changed.

    Parameters
    ----------
    folder : str or pathlib.Path
        The ``--out`` of ``sipva fit``, or one planet's folder in the workflow's results.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the folder is not a whole result, or a later release wrote it.

    Examples
    --------
    >>> result = sipva.load("results/koi/377.02")
    >>> result.summary["verdict"]
    'drift'
    """
    path = Path(folder).expanduser()
    return result_of(read_analysis(path), read_json(path / "summary.json"))
