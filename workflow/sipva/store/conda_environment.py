"""The conda environment of the rules, for `snakemake --sdm conda`."""

from pathlib import Path

from sipva.store.formats import write_text

_THE_PACKAGE = "--editable .."


def rule_environment(project: Path, folder: Path) -> Path:
    """Write the project's envs/sipva.yaml into `folder`, with the package's path made absolute.

    Snakemake moves an environment file before conda reads it, which breaks a relative path. An
    installed copy has no source to install from; its jobs find the package beside Snakemake.
    """
    text = (project / "envs/sipva.yaml").read_text(encoding="utf-8")
    if (project / "pyproject.toml").exists():
        text = text.replace(_THE_PACKAGE, f"--editable {project.resolve().as_uri()}")
    else:
        text = "".join(line for line in text.splitlines(True) if _THE_PACKAGE not in line)
    path = folder.resolve() / "sipva.yaml"
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)
    return path
