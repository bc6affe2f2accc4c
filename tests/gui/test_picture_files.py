"""Reading picture files. All pictures are synthetic."""

import struct
import zlib

import numpy as np
import pytest

from fatigue_core.data.notices import InputError
from fatigue_gui.pictures.decoding import decoded, print_image, read_picture
from tests.synthetic_pictures import save, surface, tiff, twelve_bits

pytestmark = [pytest.mark.usefixtures("qapp"), pytest.mark.windows]
ABOVE_BAR = slice(0, 270)


def assert_shows(content, grey):
    pixels, _ = decoded(content, "synthetic")
    assert pixels.shape == (*grey.shape, 1)
    assert np.corrcoef(pixels[ABOVE_BAR].ravel(), grey[ABOVE_BAR].ravel())[0, 1] > 0.97
    assert np.ptp(pixels[ABOVE_BAR]) > 200


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif"])
def test_grey_and_colour_whatever_the_name(tmp_path, suffix):
    assert_shows(save(tmp_path / f"synthetic{suffix}").read_bytes(), surface())
    colour = save(tmp_path / f"colour{suffix}", np.full((30, 41, 3), [200, 100, 20], np.uint8))
    picture = read_picture(colour.rename(tmp_path / "Prüfung 試験.dat")).picture
    assert (picture.width, picture.height) == (41, 30)
    assert print_image(picture).pixelColor(9, 9).getRgb()[:3] == pytest.approx((200, 100, 20), abs=4)


def test_deep_grey_is_stretched_in_every_layout(tmp_path):
    grey = surface()
    deep = twelve_bits(grey)
    for content in (
        save(tmp_path / "synthetic.png", deep).read_bytes(),
        tiff(deep),
        tiff(deep, order=">"),
        tiff(65535 - deep, tags={262: 0}),
        tiff((4000 * grey - 2000).astype(np.int16)),
        tiff((900 * grey).astype(np.float32)),
        tiff(deep[::10, ::10], deep),
    ):
        assert_shows(content, grey)


def test_further_pages_are_told_and_a_blank_picture_is_read():
    blank = np.zeros((8, 8), np.uint16)
    assert "2 other pages" in decoded(tiff(blank, blank, blank), "stack.tif")[1]
    assert not decoded(tiff(blank, blank[:2, :2]), "with thumbnail.tif")[1]


def test_a_cameras_rotation_is_followed(tmp_path):
    jpeg = save(tmp_path / "synthetic.jpg").read_bytes()
    exif = b"Exif\0\0II*\0" + struct.pack("<IHHHIII", 8, 1, 274, 3, 1, 6, 0)
    pixels, _ = decoded(jpeg[:2] + b"\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif + jpeg[2:], "turned.jpg")
    assert np.array_equal(pixels, np.rot90(decoded(jpeg, "")[0], -1))


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif"])
@pytest.mark.parametrize("share", [0.0002, 0.01, 0.5, 0.95])
def test_a_file_that_is_cut_off_or_ends_in_zeros_is_refused(tmp_path, suffix, share):
    content = save(tmp_path / f"synthetic{suffix}").read_bytes()
    start = content[: max(int(share * len(content)), 4)]
    for damaged in (start, start.ljust(len(content), b"\0")):
        with pytest.raises(InputError, match="cut is damaged"):
            decoded(damaged, "cut")


def test_other_files_are_refused_by_cause(tmp_path):
    for content, cause in ((b"", "is empty"), (b"stress,cycles", "no PNG, JPEG or TIFF")):
        with pytest.raises(InputError, match=cause):
            decoded(content, "x.png")
    with (tmp_path / "huge.tif").open("wb") as file:
        file.truncate(201 * 2**20)
    with pytest.raises(InputError, match=r"larger than 200 MB\. Save a smaller"):
        read_picture(tmp_path / "huge.tif")


def test_too_many_pixels_are_refused_from_the_header(tmp_path):
    png = save(tmp_path / "synthetic.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", 20_000, 20_000) + png[24:29]
    with pytest.raises(InputError, match="20000 × 20000 pixels"):
        decoded(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:], "stitched.png")


@pytest.mark.parametrize("shape", [(1, 1), (1, 5000), (1700, 3), (1201, 1601)])
def test_a_print_copy_is_small_whatever_the_shape(tmp_path, shape):
    noise = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    picture = read_picture(save(tmp_path / "noise.tif", noise)).picture
    copy = print_image(picture)
    assert max(copy.width(), copy.height()) == min(max(shape), 800)
    assert len(picture.print_copy) <= 100_000
