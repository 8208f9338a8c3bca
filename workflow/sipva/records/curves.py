"""Shapes of b(t), and how well each fits."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CurveFit:
    bic: float
    excess_scatter: float  # of b², beyond each transit's own error
    parameters: dict[str, float]
    errors: dict[str, float]
    delta_bic: float = 0.0  # above the best model's


@dataclass(frozen=True)
class Curves:
    preferred: str
    middle_years: float  # from the first transit to the models' time zero
    models: dict[str, CurveFit]
