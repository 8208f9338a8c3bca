"""Tell each instrument the share of its light that is known not to be the star's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sipva.errors import InputError
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Measured


def with_dilution(
    parts: Sequence[LightCurve], dilution: Mapping[str, Measured]
) -> list[LightCurve]:
    """`dilution` is by instrument. Under an empty name, it is that of the only instrument."""
    names = list(dict.fromkeys(part.instrument.name for part in parts))
    listed, known = ", ".join(name or "unlabelled" for name in names), {}
    for given, share in dilution.items():
        if not given and len(names) > 1:
            raise InputError(
                f"A dilution differs between instruments, so say which of {listed} it is for, "
                f"as in {max(names)}={share.value:g}."
            )
        if not (meant := [name for name in names if given.lower() in ("", name.lower())]):
            raise InputError(f"A dilution is given for {given}, but the data are {listed}.")
        known[meant[0]] = share
    return [
        replace(part, instrument=replace(part.instrument, dilution=known[part.instrument.name]))
        if part.instrument.name in known
        else part
        for part in parts
    ]
