"""Write into a folder that the user names, replacing or removing only what SIPVA wrote there."""

import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sipva.errors import InputError
from sipva.provenance import file_checksum
from sipva.store.formats import user_path, write_json
from sipva.store.recognition import recognised_result, stored_json

MANIFEST = ".sipva-manifest.json"
# Removed first and written last, so that a folder with one of these is whole.
_MAIN_FILES = ("summary.json", "explanation.json")


def _is_plain_file(path: Path) -> bool:
    """SIPVA makes no links, so a link is the user's, wherever it points."""
    return path.is_file() and not path.is_symlink() and os.access(path, os.R_OK)


def _own_files(out: Path) -> tuple[str, dict[str, str]]:
    """The kind of result in `out`, and the checksums of its files that are as SIPVA wrote them."""
    if not os.path.lexists(out / MANIFEST):
        kind, names = recognised_result(out)
        return kind, {n: file_checksum(out / n) for n in names if _is_plain_file(out / n)}
    if not (manifest := stored_json(out / MANIFEST, "kind", "files")):
        raise InputError(f"{out / MANIFEST} cannot be read; delete it, or choose another folder.")
    inside = [n for n in manifest["files"] if not (Path(n).is_absolute() or ".." in Path(n).parts)]
    found = {name: file_checksum(out / name) for name in inside if _is_plain_file(out / name)}
    return manifest["kind"], {n: sha for n, sha in found.items() if sha in manifest["files"][n]}


def _is_among(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def _replaceable(
    out: Path, kind: str, names: Collection[str], inputs: Collection[Path]
) -> dict[str, str]:
    """The files that may be replaced or removed. Anything else in the way of `names` is refused."""
    held, own = _own_files(out)
    if own and held != kind:
        raise InputError(
            f"{out} holds other results ({held}), whose report.html would be lost; choose another "
            "folder."
        )
    for name in names:
        if _is_among(out / name, inputs):
            raise InputError(
                f"{out / name} is an input, and the results would replace it; move it, or choose "
                "another folder."
            )
    folders = [path for path in {(out / name).parent for name in names} if os.path.lexists(path)]
    clashes = [out / name for name in names if name not in own and os.path.lexists(out / name)]
    if clashes := sorted(clashes + [path for path in folders if not path.is_dir()]):
        it = "them" if len(clashes) > 1 else "it"
        raise InputError(
            f"The results would replace {', '.join(map(str, clashes))}, which SIPVA did not write "
            f"or which changed since; move {it}, or choose another folder."
        )
    for path in folders:
        if not os.access(path, os.W_OK):
            raise InputError(f"Results cannot be written to {path}: Permission denied.")
    return {name: sha for name, sha in own.items() if not _is_among(out / name, inputs)}


def _move_in(staging: Path, out: Path, kind: str, inputs: Collection[Path]) -> None:
    made = [path for path in staging.rglob("*") if path.is_file()]
    new = {path.relative_to(staging).as_posix(): file_checksum(path) for path in made}
    old = _replaceable(out, kind, new, inputs)

    def list_in_manifest(*versions: dict[str, str]) -> None:
        names = sorted(set[str]().union(*versions))
        files = {name: [each[name] for each in versions if name in each] for name in names}
        write_json(out / MANIFEST, {"kind": kind, "files": files})

    # If the move is interrupted, the next run still knows both versions for its own.
    list_in_manifest(old, new)
    for name in sorted(old, key=lambda name: name not in _MAIN_FILES):
        if name in _MAIN_FILES or name not in new:
            (out / name).unlink()
    for name in sorted(new, key=lambda name: name in _MAIN_FILES):
        (out / name).parent.mkdir(exist_ok=True)
        shutil.move(staging / name, out / name)
    list_in_manifest(new)


@contextmanager
def writing_into(
    folder: str | Path, kind: str, names: Collection[str], inputs: Collection[Path] = ()
) -> Iterator[Path]:
    """A temporary folder, whose files move to `folder` on success. A failure changes nothing.

    `names` are the files that the run may write, so that a clash is refused before it starts.
    `inputs` are never replaced or removed.
    """
    out = user_path(folder)
    created = [path for path in (out, *out.parents) if not os.path.lexists(path)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=out))
    except OSError as error:
        why = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"Results cannot be written to {out}: {why}.") from error
    try:
        _replaceable(out, kind, names, inputs)
        yield staging
        _move_in(staging, out, kind, inputs)
    finally:
        shutil.rmtree(staging)
        with suppress(OSError):
            for path in created:
                path.rmdir()  # only if empty
