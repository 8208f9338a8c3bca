"""The configuration: defaults, overrides and the check against the schema."""

import difflib
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from sipva.data.koi import koi_name
from sipva.data.text_table import read_text
from sipva.errors import InputError

PROJECT = Path(__file__).parents[2]
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "null": None, "none": None}


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(read_text(path))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        raise InputError(f"{path} is not valid YAML: at line {line}, {error.problem}.") from error
    if not isinstance(content, dict | None):
        raise InputError(f"{path} must hold settings as 'key: value' lines.")
    return content or {}


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in overrides.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested else value
    return result


def _coerced(value: Any, schema: Mapping[str, Any], path: str) -> Any:
    """Give text its schema's type, since `--config` passes most values as text."""
    kinds = schema.get("type", [])
    if isinstance(value, Mapping) and "properties" in schema:
        known = schema["properties"]
        for key in value.keys() - known.keys():
            close = difflib.get_close_matches(str(key).lower(), known, 1)
            hint = f"did you mean {path}{close[0]}?" if close else f"it knows {', '.join(known)}."
            raise InputError(f"The configuration has no key {path}{key}; {hint}")
        for key in known.keys() - value.keys():
            raise InputError(f"The configuration lacks the key {path}{key}.")
        return {key: _coerced(item, known[key], f"{path}{key}.") for key, item in value.items()}
    if "array" in kinds and value is not None and not isinstance(value, Mapping):
        items = value.replace(",", " ").split() if isinstance(value, str) else value
        items = items if isinstance(items, list) else [items]
        return [_coerced(item, schema.get("items", {}), path) for item in items]
    if isinstance(value, str) and kinds:
        word = _WORDS.get(value.lower(), value)
        if (word is None and "null" in kinds) or (isinstance(word, bool) and "boolean" in kinds):
            return word
        if "number" in kinds or "integer" in kinds:
            try:
                value = int(value) if value.isdigit() else float(value)
            except ValueError:
                return value
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"The setting {path[:-1]} must be a finite number.")
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 1 and 1.0 are one setting, and must not look like a change to a cached stage.
        if "number" in kinds:
            return float(value)
        if "integer" in kinds and value == int(value):
            return int(value)
        if "string" in kinds and "integer" not in kinds:
            return str(value)
    return value


def resolve(overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The defaults with `overrides` applied, typed and checked."""
    schema = read_yaml(PROJECT / "workflow/schemas/config.schema.yaml")
    defaults = read_yaml(PROJECT / "config/config.yaml")
    config: dict[str, Any] = _coerced(merged(defaults, overrides or {}), schema, "")
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        key = ".".join(map(str, error.absolute_path))
        raise InputError(f"The setting {key} is wrong: {error.message}.")
    config["kois"] = list(dict.fromkeys(map(koi_name, config["kois"])))
    for stage in ("epochs", "joint"):
        sampling = config[stage]["sampling"]
        schedule = sampling["fixed_schedule"]
        if schedule and schedule["population"] < sampling["walkers"]:
            raise InputError(
                f"The {stage} fixed_schedule has a population smaller than its walkers."
            )
        if schedule and schedule["steps"] * (1 - schedule["burn_in"]) < 8 * schedule["thin"]:
            raise InputError(f"The {stage} fixed_schedule keeps fewer than 8 steps of each repeat.")
    return config


def find_folder(key: str, value: str | None, started_in: Path) -> Path | None:
    """A folder setting, tried from the working directory and then from where the user stood."""
    if value is None:
        return None
    for folder in (Path(value).expanduser(), started_in / value):
        if folder.is_dir():
            return folder.resolve()
    raise InputError(f"The {key} setting, {value}, is not a folder.")
