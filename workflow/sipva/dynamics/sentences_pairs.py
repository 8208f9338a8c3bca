"""The sentences about what the known planets do to each other."""

import math

from sipva.dynamics.wording import fate, quote, quote_mass, rough, size_of
from sipva.records.explanation import (
    Balance,
    Findings,
    Hemispheres,
    NBodyFit,
    PlanetExplanation,
    SiblingPull,
    Statement,
)

_THREE_SIGMA = 0.0027
_WORTH_NAMING = 0.02  # the probability of a choice of hemispheres
_CIRCULAR = "circular orbits, and no other pull"
_ANOTHER_CAUSE = "That is evidence of another pull, such as an unseen planet's, but not proof."


def _pull(planet: PlanetExplanation, pull: SiblingPull) -> str:
    if pull.node_difference is None or pull.node_limit is None:
        return (
            f"{pull.sibling} would cause the drift of {planet.name} if it had "
            f"{quote_mass(pull.mass_at_one_degree)} and their nodes were 1° apart."
        )
    if pull.too_fast:
        return (
            f"{pull.sibling} turns the orbit of {planet.name} too fast for a steady drift, so no "
            "difference of nodes follows."
        )
    if not planet.detected:
        if math.isinf(pull.node_limit):
            return f"{pull.sibling} is too light or far for {planet.name} to limit its node."
        return (
            f"The nodes of {planet.name} and {pull.sibling} are within "
            f"{rough(pull.node_limit)}° of each other (95 %)."
        )
    if math.isinf(pull.node_difference.median):
        return (
            f"{pull.sibling} alone would move the b of {planet.name} by at most "
            f"{rough(pull.largest_bdot or 0)} a year."
        )
    return (
        f"{pull.sibling} explains the drift of {planet.name} if their nodes are "
        f"{quote(size_of(pull.node_difference), '°')} apart, which is also the least mutual "
        "inclination."
    )


def sibling_statements(planet: PlanetExplanation, findings: Findings) -> list[Statement]:
    pulls = [pull for pull in findings.pulls if pull.planet == planet.name]
    said = [
        Statement(
            topic="siblings",
            text=_pull(planet, pull),
            assumes=f"{'the given mass, ' if pull.node_difference else ''}{_CIRCULAR}",
        )
        for pull in pulls
        if planet.detected or pull.node_difference
    ]
    most = sum(math.inf if pull.largest_bdot is None else pull.largest_bdot for pull in pulls)
    bdot = size_of(planet.bdot)
    if pulls and planet.detected and most < bdot.median - 2 * (bdot.median - bdot.low):
        text = f"The known planets cannot explain the drift of {planet.name}, whatever their nodes."
        others = [other for other in findings.known if other.name != planet.name]
        masses = " and ".join(f"{other.mass.value:.3g}" for other in others if other.mass)
        assumes = (
            f"circular orbits, the given masses ({masses} Earth masses) plus 2 sigma, and the "
            "drift less 2 sigma"
        )
        said.append(Statement(topic="siblings", text=f"{text} {_ANOTHER_CAUSE}", assumes=assumes))
    return said


def balance_statement(balance: Balance, findings: Findings) -> Statement:
    subject = f"The drifts of {balance.inner} and {balance.outer}"
    same, opposite, ratio = (
        balance.p_same_hemisphere,
        balance.p_opposite_hemispheres,
        balance.mass_ratio,
    )
    if same is None or opposite is None:
        both = all(p.detected for p in findings.planets if p.name in (balance.inner, balance.outer))
        where = "the same hemisphere" if ratio.median > 0 else "opposite hemispheres"
        text = (
            f"{subject} balance in angular momentum if the outer planet has "
            f"{quote(size_of(ratio))} times the inner's mass, and they cross {where} of the star."
            if both
            else f"{subject} cannot be checked for balance without both masses."
        )
    elif max(same, opposite) < _THREE_SIGMA:
        text = f"{subject} do not balance in angular momentum, on either hemisphere. "
        text += _ANOTHER_CAUSE if len(findings.known) == 2 else "The other planets may take it up."
    else:
        where = "on either hemisphere"
        if min(same, opposite) < _THREE_SIGMA:
            where = (
                f"only on {'the same hemisphere' if same > opposite else 'opposite hemispheres'}"
            )
        text = (
            f"{subject} balance in angular momentum {where} (p = {same:.2f} for the same, and "
            f"{opposite:.2f} for opposite ones)."
        )
    return Statement(topic="balance", text=text, assumes="an isolated pair on circular orbits")


def hemispheres_label(choice: Hemispheres, names: list[str]) -> str:
    across = [name for name, side in zip(names, choice.sides, strict=True) if side < 0]
    if not across:
        return "the same hemisphere"
    if len(names) == 2:
        return "opposite hemispheres"
    return f"opposite hemispheres for {names[0]} and {' and '.join(across)}"


def _nodes(fit: NBodyFit) -> str:
    names, parts = [planet.name for planet in fit.planets], []
    for choice in fit.hemispheres:
        label = hemispheres_label(choice, names)
        if choice.probability >= _WORTH_NAMING:
            nodes = " and ".join(quote(size_of(node), "°") for node in choice.node_differences)
            parts.append(f"{nodes} on {label} (probability {min(choice.probability, 0.99):.0%})")
        elif len(names) == 2:
            parts.append(f"on {label} the fit is worse by {choice.delta_chi2:.0f} in chi-square")
    subject = "Their nodes differ" if len(names) == 2 else f"Nodes differ from that of {names[0]}"
    return f"{subject} by {'; '.join(parts)}."


def nbody_statements(fit: NBodyFit, findings: Findings) -> list[Statement]:
    names = " and ".join(planet.name for planet in fit.planets)
    pair = next(r for r in findings.resonances if fit.planets[0].name == r.inner)
    star = findings.assumptions.star_mass
    alone = "no other planet that matters"
    opening = f"{names} are near a resonance ({pair.ratio}), where secular theory fails."
    if fit.problems:
        text = (
            f"{opening} No good N-body fit was found: {'; '.join(fit.problems)}. So no masses or "
            "nodes are quoted. Another planet, star spots or a missed solution could each do that."
        )
        return [Statement(topic="N-body", text=text, assumes=alone)]

    masses = " and ".join(quote_mass(planet.mass) for planet in fit.planets)
    text = f"{opening} An N-body fit of their transit times and b² gives {masses}. {_nodes(fit)}"
    assumes = f"a star of {star.value:.3g} ± {star.error or 0:.2g} solar masses, and {alone}"
    given = {planet.name for planet in findings.known if planet.mass}
    for planet in fit.planets:
        if planet.name in given:
            assumes += f"; the given mass of {planet.name} is a prior"
        elif planet.mass.high > 3 * planet.mass.low:
            text += f" The mass of {planet.name} depends on the priors."
    said = [Statement(topic="N-body", text=text, assumes=assumes)]
    for planet in fit.planets:
        left = planet.b2dot_unexplained
        text = (
            f"In that fit, the apparent rate of b² of {planet.name} is {planet.b2dot_from_b:+.4f} "
            f"a year from b itself and {planet.b2dot_from_speed:+.4f} from its changing speed."
        )
        if abs(left.value) > 3 * (left.error or 0):
            text += f" The known planets leave {left.value:+.4f} ± {left.error:.4f} unexplained. "
            text += _ANOTHER_CAUSE
        else:
            text += f" It {fate(planet.future, findings.planets[0].calendar_years)}."
        said.append(Statement(topic="N-body future", text=text, assumes=alone))
    return said
