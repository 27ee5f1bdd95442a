"""Real lines beside RapidOCR, and what the map, a vocabulary and a language add to them."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from random import Random

import numpy as np
from threadpoolctl import threadpool_limits

import glyphmap
from benchmarks import camera, corpus, methods, pages, peers, pictures, reading
from glyphmap.scribe import shapes
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line
from glyphmap.scribe.words import ACCENTED, ALWAYS_LISTED, word_counts

FILES = ("lines-test", "joined-test")
_UNMISTAKABLE = "ABCDEFGHJKLMNPRTUVWXY2346789"
_STARRED = ("BUY ★ MILK", "A★D", "GOOD ★ IDEA", "★ FIRST", "RATED ★★", "THE ★ IS HERE", "TOP★TEN")
_NAMES = ("Rincewind", "Twoflower", "Longdin", "xyzzy", "iconograph", "homunculus")


def as_picture(line, margin=13):
    return pictures.saved(pictures.render(line.glyph.strokes, 8 / 3, 1 / 3, margin))


def read_all(sources, **options):
    """The texts, and the seconds that each took on average."""
    glyphmap.read(glyphmap.load(), sources[0], **options)
    began = time.process_time()
    texts = [glyphmap.read(glyphmap.load(), source, **options) for source in sources]
    return texts, (time.process_time() - began) / len(sources)


def error_of(lines, texts):
    return pages.error_rate(
        [" ".join(line.label.split()) for line in lines], [" ".join(text.split()) for text in texts]
    )


def doubts(lines, texts):
    """Percent flagged, of the words that are not in their line's label and of those that are."""
    flags = {False: [], True: []}
    for line, text in zip(lines, texts, strict=True):
        for word in text.words:
            flags[word.text in line.label.split()].append(word.unsure)
    return 100 * np.mean(flags[False]), 100 * np.mean(flags[True])


def real_lines(folder):
    for name in FILES:
        lines = corpus.load(folder, name)
        texts, seconds = read_all([line.glyph for line in lines])
        shot, _ = read_all([as_picture(line) for line in lines])
        peer, peer_seconds = peers.rapidocr(
            [as_picture(line, 3) for line in lines], finds_lines=False
        )
        yield f"{name}: strokes", error_of(lines, [text.text for text in texts])
        yield f"{name}: pictures", error_of(lines, [text.text for text in shot])
        yield f"{name}: RapidOCR", error_of(lines, peer)
        yield f"{name}: lines split", sum(len(text.lines) > 1 for text in texts)
        yield from zip(
            (f"{name}: {kind} words unsure" for kind in ("wrong", "right")),
            doubts(lines, texts),
            strict=True,
        )
        yield f"{name}: milliseconds for strokes", 1000 * seconds
        yield f"{name}: times RapidOCR's time", seconds / peer_seconds


def all_joined(folder):
    """Both files, since the writers of joined-test are the easier ones."""
    lines = corpus.load(folder, "joined-train") + corpus.load(folder, "joined-test")
    texts, _ = read_all([line.glyph for line in lines])
    yield f"{len(lines)} joined lines: strokes", error_of(lines, [text.text for text in texts])


def codes(folder):
    rng = np.random.default_rng(0)
    writers = corpus.hands(folder, ("upper", "digits"), _UNMISTAKABLE, rng)
    truths = ["".join(rng.choice(list(_UNMISTAKABLE), 4)) for _ in range(600)]
    written = [
        pages.compose([code], writers[n % len(writers)], rng) for n, code in enumerate(truths)
    ]
    yield (
        "four-character codes",
        pages.error_rate(truths, [text.text for text in read_all(written)[0]]),
    )


def taught_star(_folder):
    rng = np.random.default_rng(0)
    turns = np.arange(6) * 0.8 * np.pi

    def write(character):
        if character == "★":
            return [
                10 * np.stack([np.sin(turns), -np.cos(turns)], axis=1) + rng.normal(0, 0.5, (6, 2))
            ]
        return shapes.write(
            next(f for f in shapes.forms() if character in f.labels), rng, 0.5
        ).strokes

    model = glyphmap.load().with_lessons(
        [glyphmap.Sample("★", glyphmap.Drawing.parse(write("★")))], ()
    )
    right = [
        glyphmap.read(model, pages.compose([line], write, rng)).text == line
        for line in _STARRED * 10
    ]
    yield "lines with a taught ★ exactly right", 100 * np.mean(right)


def rare_names(folder):
    lines = [
        line
        for line in corpus.load(folder, "lines-test")
        if any(name in line.label for name in _NAMES)
    ]
    others = Random(0).sample(sorted(word_counts("nl")), 1000)
    for way, vocabulary in {
        "unlisted": (),
        "listed": _NAMES,
        "among 1,000": (*_NAMES, *others),
    }.items():
        texts, _ = read_all([line.glyph for line in lines], vocabulary=vocabulary)
        found = [
            name in text.text
            for line, text in zip(lines, texts, strict=True)
            for name in _NAMES
            if name in line.label
        ]
        yield f"{len(found)} rare words right, {way}", 100 * np.mean(found)


def accents(_folder):
    """There is no real accented handwriting to hand, so these are the scribe's lines, and type."""
    totals = {"the scribe": ([], []), "fonts": ([], [])}
    for language in filter(ACCENTED.get, ALWAYS_LISTED):
        rng, counts = Random(language), word_counts(language)
        words = [word for word in sorted(counts, key=counts.get) if not word.isascii()][-300:]
        truths = [" ".join(rng.sample(words, 3)).capitalize() for _ in range(30)]
        for way, sources in {
            "the scribe": [write_line(truth, Hand.any(rng), rng).drawing for truth in truths],
            "fonts": [
                reading.typeset_page([truth], rng.choice(methods.UPRIGHT_FONTS)) for truth in truths
            ],
        }.items():
            totals[way][0].extend(truths)
            totals[way][1].extend(text.text for text in read_all(sources, language=language)[0])
    for way, (truths, texts) in totals.items():
        yield f"lines of accented words, by {way}", pages.error_rate(truths, texts)


def long_text(folder):
    for count in (1, 10):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            lines, seconds, megabytes = fresh.submit(_read_pages, folder, count).result()
        yield f"{count} pages of 25 lines: lines found", lines
        yield f"{count} pages: seconds", seconds
        yield f"{count} pages: peak megabytes", megabytes


def _read_pages(folder, count):
    page = [line.glyph.strokes for line in corpus.load(folder, "lines-test")[::11]]
    drawing = glyphmap.Drawing.from_arrays(camera.stacked(page * count, pitch=1.6))
    with threadpool_limits(1):
        glyphmap.read(glyphmap.load(), page[0])
        began = time.process_time()
        text = glyphmap.read(glyphmap.load(), drawing)
    return len(text.lines), time.process_time() - began, peers.peak_megabytes()
