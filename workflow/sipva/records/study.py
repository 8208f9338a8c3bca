"""A synthetic study: what was injected, what was found, and how well they agree."""

from dataclasses import dataclass, field

from sipva.records.summary import Summary


@dataclass(frozen=True, kw_only=True)
class Truth:
    system: str
    L: float
    period: float
    p: float
    a_over_r: float
    n_transits: int
    snr: float  # of one transit
    t14_hours: float
    b0_true: float
    bdot_true: float
    b2dot_true: float


@dataclass(frozen=True, kw_only=True)
class SystemSummary(Summary):
    """A synthetic system is also fitted under the authors' prior on b0."""

    z_sipva_informed: float | None = None
    b0_informed: float | None = None
    b0_informed_low: float | None = None
    b0_informed_high: float | None = None
    bdot_informed: float | None = None
    bdot_informed_low: float | None = None
    bdot_informed_high: float | None = None
    informed_method: str = ""


@dataclass(frozen=True, kw_only=True)
class StudiedSystem(SystemSummary, Truth):
    """A row of systems.csv."""

    # From the first to the last transit that the robust fit used; None without a fit.
    duration_rate_true: float | None = None
    b2dot_robust_true: float | None = None
    b0_robust_true: float | None = None
    bdot_robust_true: float | None = None
    checks_failed: str = ""  # names, separated by spaces


@dataclass(frozen=True)
class Share:
    """A fraction with its 68 % Wilson interval."""

    count: int
    of: int
    share: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.count}/{self.of}"


@dataclass(frozen=True)
class AreaUnderCurve:
    value: float
    low_95: float
    high_95: float

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low_95:.3f} to {self.high_95:.3f})"


@dataclass(frozen=True)
class Moments:
    mean: float | None
    sd: float | None


@dataclass(frozen=True, kw_only=True)
class Detections:
    """How one statistic tells drifts from nulls."""

    completeness: dict[str, Share]  # by level
    false_positives: Share  # in the injected direction
    null_sd: float | None
    null_beyond: Share  # in either direction
    wrong_sign: Share
    auc: AreaUnderCurve


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """Whether the errors of a group of systems hold."""

    systems: int
    median_snr: float
    long_transits: Share
    coverage: dict[str, Share]  # by quantity
    pulls: dict[str, Moments]
    verdicts: dict[str, int]
    checks_failed: dict[str, int] = field(default_factory=dict)  # systems, by check


@dataclass(frozen=True, kw_only=True)
class Completeness:
    """The signals that are called a drift, against what each fit says that it could detect."""

    called: Share
    predicted: float  # share
    # The rate at which half are called a drift, over the stated one; None if all or none are.
    needed_over_stated: float | None = None
    needed_over_stated_err: float | None = None


@dataclass(frozen=True, kw_only=True)
class Convergence:
    systems: int
    systems_converged: int
    joint_converged: int
    robust_fitted: int = 0
    robust_converged: int = 0
    epochs: int
    epochs_used: int
    epochs_unconverged: int


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """The content of statistics.json."""

    simulated: bool = True
    convergence: Convergence
    transits_range: list[int]
    bdot_range: list[float]
    channels: dict[str, Detections]  # by statistic
    levels: dict[str, Accuracy]
    signals: Accuracy
    all: Accuracy
    completeness: Completeness | None = None
