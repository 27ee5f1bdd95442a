import io
import struct
import sys
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pillow_heif
import pytest
from PIL import Image

import glyphmap
from benchmarks.pictures import WAYS, on_paper, render, saved
from glyphmap import InputError, Picture
from glyphmap.limits import Limits
from glyphmap.paper.decoding import photo
from glyphmap.paper.trace import trace
from tests.support import written


def label_of(data, only="upper"):
    return glyphmap.load().recognize(Picture.open(data), only).label


@pytest.mark.parametrize("way", WAYS)
def test_a_capital_reads_the_same_however_it_was_saved(way):
    letters = "R" if way == "48 megapixels" else "REHTZO"
    assert "".join(label_of(WAYS[way](written(letter))) for letter in letters) == letters


@pytest.mark.parametrize("sign", "i!?:=-+")
def test_dots_and_bars_are_not_taken_for_specks_or_rules(sign):
    assert label_of(saved(render(written(sign, sloppiness=0), pen=9)), only=None) == sign


def test_the_crop_is_in_the_pictures_own_pixels():
    page = Image.new("L", (4000, 3000), 255)
    page.paste(render([[[0, 0], [0, 400], [300, 400]]], pen=20, margin=20), (1000, 2000))
    assert Picture.open(saved(page)).box == pytest.approx((1010, 2010, 1330, 2430), abs=6)


def test_our_own_png_comes_back_unchanged():
    picture = Picture.open(saved(render(written("g"))))
    assert np.array_equal(Picture.parse(picture.to_base64()).mask, picture.mask)


def test_a_thick_ring_is_traced_as_one_closed_line():
    radius = np.hypot(*(np.indices((61, 61)) - 30))
    [ring] = trace((radius > 15) & (radius < 25))
    assert np.hypot(*(ring - 30.5).T) == pytest.approx(20, abs=1.5)
    assert ring[0].tolist() == ring[-1].tolist()


def heic():
    file = io.BytesIO()
    pillow_heif.from_pillow(render(written("K")).convert("RGB")).save(file)
    return file.getvalue()


def test_heic_reads_with_the_extra_and_says_what_to_install_without(monkeypatch):
    data = heic()
    assert label_of(data) == "K"
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    photo._heif_format.cache_clear()
    with pytest.raises(InputError, match="pip install pillow-heif"):
        Picture.open(data)


def claiming_size(side):
    data = bytearray(saved(Image.new("L", (1, 1))))
    data[16:24] = struct.pack(">II", side, side)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return bytes(data)


def grainy_paper():
    light = np.linspace(120, 230, 600) + np.random.default_rng(0).normal(0, 6, (400, 600))
    return saved(Image.fromarray(light.astype(np.uint8)), "JPEG")


def ruled_paper():
    paper = np.full((400, 600), 250, np.uint8)
    paper[20::50] = paper[21::50] = 150
    return saved(Image.fromarray(paper))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: saved(Image.new("RGB", (300, 200), "white")), "blank paper"),
        (lambda: saved(Image.new("RGBA", (300, 200))), "blank paper"),
        (lambda: saved(Image.new("L", (1, 1))), "blank paper"),
        (grainy_paper, "blank paper"),
        (ruled_paper, "blank paper"),
        (lambda: saved(render(written("A")))[:700], "cut off"),
        (lambda: on_paper(written("A"), squared=True)[:30], "cut off"),
        (lambda: saved(render(written("A")), "JPEG")[:1500], "cut off"),
        (lambda: b"Dear Sir, and so on", "not a picture"),
        (lambda: b"", "not a picture"),
        (lambda: claiming_size(8000), "50 for other formats"),
        (lambda: claiming_size(11_000), "50 for other formats"),
        (lambda: claiming_size(60_000), "50 for other formats"),
    ],
)
def test_what_cannot_be_read_gets_a_clear_message(make, cause):
    with pytest.raises(InputError, match=cause):
        Picture.open(make())


def test_a_picture_past_the_size_limit_is_refused():
    with pytest.raises(InputError, match=r"limit of 0\.001 MB"):
        Picture.open(saved(render(written("A")), "BMP"), Limits(max_picture_bytes=1000))


def test_pictures_decoded_at_the_same_time_leave_the_warnings_as_they_were():
    before, data = list(warnings.filters), saved(Image.new("L", (900, 900)))
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: photo.decode(data, Limits()), range(40)))
    assert warnings.filters == before
