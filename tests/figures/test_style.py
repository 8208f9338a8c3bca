from PIL import Image

from sipva.figures.style import DPI, new_figure, save


def test_a_png_has_the_stated_resolution(tmp_path):
    save(new_figure(4, 2, "A title"), [tmp_path / "plot.png"])
    with Image.open(tmp_path / "plot.png") as image:
        assert image.size == (4 * DPI, 2 * DPI)
