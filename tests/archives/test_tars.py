"""MAST's one tar for each star and cadence, and single files where it fails."""

import io
import tarfile

import pytest

from downloading import checksums, client_for, served
from sipva.archives.ledger import Ledger
from sipva.archives.mast import fetch_light_curves, fetch_survey_light_curves
from sipva.synthetic.demo_star import HOST, KIC
from standin import Archives

TAR = r"_lc_Q001100000000000110\.tar"  # quarters 2, 3, 15 and 16


def test_a_cadence_comes_as_one_tar_and_each_file_is_recorded(client, archives):
    notes = []
    assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
    assert (archives.count(TAR), archives.count("llc.fits"), notes) == (1, 0, [])
    ledger = Ledger(client.folder, "light_curves", HOST)
    for path, origin in zip(ledger.files(), ledger.origins(), strict=True):
        assert origin.endswith(f".tar#{KIC:09d}/{path.name}") == ("llc" in path.name)


@pytest.mark.parametrize(
    ("fault", "singly"),
    [
        (404, {4}),
        (503, {4}),
        (lambda body: b"<html>Down for maintenance</html>", {4}),
        ("cut", {2, 3}),
        (lambda body: body[: len(body) // 2], {2, 3}),
        (lambda body: body[:20000] + bytes(3000) + body[23000:], {1}),
        (lambda body: body.replace(b" 99000001", b" 99000002"), {4}),
    ],
    ids=["404", "503", "a page", "broken transfer", "truncated", "zeroed rows", "wrong star"],
)
def test_what_a_tar_does_not_deliver_is_fetched_singly_and_that_is_recorded(
    client, archives, fault, singly
):
    archives.fail(TAR, fault, times=99)
    notes = []
    for _ in range(2):
        assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
    assert archives.count("llc.fits") in singly
    assert notes == [notes[0]] * 2
    assert f"{archives.count('llc.fits')} of its files had to be fetched singly" in notes[0]


def test_a_tar_cannot_write_outside_the_stars_folder_nor_leave_links(client, archives, tmp_path):
    linked, climbing, absolute, _ = (p for p in archives.files(f"{KIC:09d}") if "llc" in p.name)
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as tar:
        link = tarfile.TarInfo(linked.name)
        link.type, link.linkname = tarfile.SYMTYPE, str(linked)
        tar.addfile(link)
        for name, path in (
            (f"../../../{climbing.name}", climbing),
            (str(tmp_path / absolute.name), absolute),
            ("../../../unlisted.fits", absolute),
        ):
            member = tarfile.TarInfo(name)
            member.size = path.stat().st_size
            tar.addfile(member, io.BytesIO(path.read_bytes()))
    archives.fail(TAR, lambda body: content.getvalue())
    files = fetch_light_curves(client, HOST, KIC, [])
    assert checksums(files) == served(archives)
    assert sorted(tmp_path.rglob("*.fits")) == files
    assert not any(path.is_symlink() for path in files)
    assert archives.count("llc.fits") == 2


def test_a_real_star_with_both_cadences_takes_three_requests(config, real_mirror, tmp_path):
    with Archives(real_mirror / "lightcurves", {}, {}) as archives:
        client = client_for(config, tmp_path, archives.settings, read_timeout=30)
        files = fetch_survey_light_curves(client, 137, 8644288, tmp_path / "other", False)
    assert checksums(files) == checksums(archives.files("008644288"))
    assert (len(archives.requests), archives.count("_lc_Q1{18}.tar")) == (3, 1)
