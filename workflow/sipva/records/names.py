"""Names of planets and stars, and the keys under which all their usual spellings are equal."""

import re
import unicodedata
from functools import cache

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
# A constellation's abbreviation is the first three letters of its genitive, except for these.
_CONSTELLATIONS = (
    "apodis=aps,aquarii=aqr,aquilae=aql,cancri=cnc,canis majoris=cma,canis minoris=cmi,"
    "canum venaticorum=cvn,comae berenices=com,coronae australis=cra,coronae borealis=crb,"
    "corvi=crv,crateris=crt,hydrae=hya,hydri=hyi,leonis minoris=lmi,phoenicis=phe,"
    "piscis austrini=psa,piscium=psc,sagittae=sge,sagittarii=sgr,sculptoris=scl,scuti=sct,"
    "trianguli australis=tra,ursae majoris=uma,ursae minoris=umi"
)
_SHORT = {name: name[:3] for name in _GREEK.split()} | {"alpha": "alf", "theta": "tet"}
_SHORT |= dict(pair.split("=") for pair in _CONSTELLATIONS.split(","))
_SHORT |= {"gliese": "gj", "gl": "gj", "xi": "ksi"}
_LONG_WORD = re.compile(rf"(?<![a-z])({'|'.join(sorted(_SHORT, reverse=True))})(?![a-z])")
_LETTERS = str.maketrans({chr(0x3B1 + i): f"{name} " for i, name in enumerate(_GREEK.split())})


@cache
def name_key(name: str) -> str:
    """``wasp33b`` from ``WASP-33 b``, ``wasp 033b`` or ``WASP-33 A b``; likewise for a star."""
    text = unicodedata.normalize("NFKC", name).casefold().translate(_LETTERS).replace("_", " ")
    text = _LONG_WORD.sub(lambda word: _SHORT[word[0]], " ".join(text.split()))
    text = re.sub(r"(?<= )([a-z]{3})[a-z]*(?:ae|is|i|um|us)\b", r"\1", text)
    text = re.sub(r"^k(?=\d+\.\d\d$)", "koi", text)
    words = re.findall(r"[a-z]+|\.\d+|\d+", text)
    # The host is the first of a binary's stars unless its name says otherwise.
    text = re.sub(r" a$| a(?: b)? ?(?= [b-z]$)| a(?=[b-z]$)", " ", " ".join(words))
    text = re.sub(r" ab(?= [b-z]$)", "", text)
    text = re.sub(r"(?<![\d.])0+(?=\d)", "", text)
    return re.sub(r"(?<=\d) (?=\d)", "-", text).replace(" ", "")


def split_name(planet: str) -> tuple[str, str]:
    """The star's name and the planet's letter or decimals, from a name as a table writes it."""
    found = re.fullmatch(r"(.+?)(?:(\.\d\d)| ([b-z]))", planet)
    return (found[1], found[2] or found[3]) if found else (planet, "")


def planet_folder(name: str) -> str:
    """Where a named planet's results go: ``results/planets/WASP-33_b``."""
    return "results/planets/" + re.sub(r"[^\w.+-]+", "_", name).strip("_.")


def koi_among(names: tuple[str, ...]) -> str | None:
    """``2.01`` from names that include ``KOI-2.01``."""
    return next((name[4:] for name in names if re.fullmatch(r"KOI-\d+\.\d\d", name)), None)
