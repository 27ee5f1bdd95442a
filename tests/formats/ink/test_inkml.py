import pytest

from glyphmap import InputError
from tests.formats.test_samples import contents_of

Y_THEN_X = '<channel name="T"/><channel name="Y"/><channel name="X"/>'


def read(body, **options):
    found = contents_of(
        f'<ink xmlns="http://www.w3.org/2003/InkML">{body}</ink>', **options
    ).records
    return [(record.label, record.ink.to_lists()) for record in found]


def truth(label):
    return f'<annotation type="truth">{label}</annotation>'


@pytest.mark.parametrize(
    ("trace", "points"),
    [
        ("1 2, 3.5 -4,5e1 6 99 T,", [[1, 2], [3.5, -4], [50, 6]]),
        ("10 20,'1'2,3-4", [[10, 20], [11, 22], [14, 18]]),
        ("10 20,'1'2,\"1\"-1,0 0,!5!5", [[10, 20], [11, 22], [13, 23], [15, 24], [5, 5]]),
        ("10 20,'1 30,* *", [[10, 20], [11, 30], [12, 30]]),
        ("#A -#10", [[10, -16]]),
    ],
)
def test_values_may_be_plain_packed_or_difference_coded(trace, points):
    assert read(f"<trace>{trace}</trace>") == [(None, [points])]


@pytest.mark.parametrize(
    "body",
    [
        f"<traceFormat>{Y_THEN_X}</traceFormat><trace>0 2 1</trace>",
        f"<context><inkSource><traceFormat>{Y_THEN_X}</traceFormat></inkSource></context>"
        "<trace>0 2 1</trace>",
        f'<definitions><traceFormat xml:id="f">{Y_THEN_X}</traceFormat>'
        '<context xml:id="c" traceFormatRef="#f"/>'
        '</definitions><traceGroup contextRef="#c"><trace>0 2 1</trace></traceGroup>',
        f'<traceFormat>{Y_THEN_X}</traceFormat><trace contextRef="#DefaultContext">1 2</trace>',
        '<traceFormat><channel name="X"/><channel name="Y" orientation="-ve"/></traceFormat>'
        "<trace>1 -2</trace>",
        "<definitions><trace>7 7</trace></definitions>"
        '<trace type="penUp">8 8</trace><trace>1 2</trace>',
    ],
)
def test_channels_are_found_wherever_they_are_declared(body):
    assert read(body) == [(None, [[[1, 2]]])]


def test_inner_groups_are_the_characters_and_the_outer_one_the_text():
    body = (
        f'{truth("ab")}<trace id="0">1 1</trace><trace id="1">2 2</trace>'
        f"<traceGroup>{truth('Segmentation')}"
        f'<traceGroup>{truth("a")}<traceView traceDataRef="0"/></traceGroup>'
        f'<traceGroup>{truth(" b ")}<traceView traceDataRef="#1"/></traceGroup></traceGroup>'
    )
    assert read(body) == [("a", [[[1, 1]]]), ("b", [[[2, 2]]])]
    assert read(body, as_text=True) == [("ab", [[[1, 1]], [[2, 2]]])]


def test_ink_outside_the_labelled_groups_is_reported():
    contents = contents_of(
        f"<ink><traceGroup>{truth('a')}<trace>1 1</trace></traceGroup><trace>2 2</trace></ink>"
    )
    assert contents.notes == ("file: left out 1 trace outside the labelled groups.",)


def test_a_view_takes_a_range_through_nested_groups():
    body = (
        '<definitions><traceGroup xml:id="g"><trace>1 1,2 2</trace><trace>3 3</trace>'
        "<trace>4 4,5 5</trace>"
        '</traceGroup></definitions><traceView traceDataRef="#g" from="1:2" to="3:1"/>'
    )
    assert read(body) == [(None, [[[2, 2]], [[3, 3]], [[4, 4]]])]


def test_a_continued_trace_is_one_stroke():
    body = (
        '<trace xml:id="a" continuation="begin">1 1</trace>'
        '<trace continuation="end" priorRef="#a">2 2</trace>'
    )
    assert read(body) == [(None, [[[1, 1], [2, 2]]])]


def test_prior_ref_says_which_trace_goes_on_whatever_lies_between():
    body = (
        '<trace xml:id="a" continuation="begin">1 1</trace>'
        '<trace xml:id="b" continuation="begin">5 5</trace><trace>9 9</trace>'
        '<traceGroup><trace xml:id="c" continuation="middle" priorRef="#a">2 2</trace></traceGroup>'
        '<trace continuation="end" priorRef="#b">6 6</trace>'
        '<trace continuation="end" priorRef="#c">3 3</trace>'
    )
    assert read(body) == [(None, [[[1, 1], [2, 2], [3, 3]], [[5, 5], [6, 6]], [[9, 9]]])]


@pytest.mark.parametrize(
    "body",
    [
        "<trace>0 0 0 140 80 140</trace>",
        "<trace>\n0 0\n0 140\n80 140\n</trace>",
        "<trace>0 0'0'140 80 0</trace>",
        f"<traceFormat>{Y_THEN_X}</traceFormat><trace>1 0 0 2 140 0 3 140 80</trace>",
        '<trace type="penUp">1 1 9, 2 2 9</trace><trace>0 0 9 0 140 9 80 140 9</trace>',
    ],
)
def test_a_trace_without_commas_is_parted_by_its_channels(body):
    assert read(body) == [(None, [[[0, 0], [0, 140], [80, 140]]])]


HIGHLIGHTER = (
    '<brush xml:id="h"><brushProperty name="transparency" value="127"/>'
    '<brushProperty name="tip" value="rectangle"/></brush>'
)


@pytest.mark.parametrize(
    "highlight",
    [
        '<trace brushRef="#h">5 5</trace>',
        '<traceGroup brushRef="#heir"><trace>5 5</trace></traceGroup>',
        '<trace contextRef="#c">5 5</trace>',
        '<context brushRef="#h"/><trace>5 5</trace><context brushRef="#chisel"/>',
    ],
)
def test_a_highlighter_is_left_out_however_its_brush_is_named(highlight):
    definitions = (
        f'<definitions>{HIGHLIGHTER}<brush xml:id="heir" brushRef="#h"/>'
        '<brush xml:id="chisel"><brushProperty name="tip" value="rectangle"/></brush>'
        '<context xml:id="c" brushRef="#h"/></definitions>'
    )
    assert read(f"{definitions}{highlight}<trace>1 1</trace>") == [(None, [[[1, 1]]])]


def doubling_views():
    twice = (
        '<traceGroup xml:id="v{}">' + '<traceView traceDataRef="#v{before}"/>' * 2 + "</traceGroup>"
    )
    return '<trace xml:id="v0">1 1</trace>' + "".join(
        twice.format(n + 1, before=n) for n in range(60)
    )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("\n\n<trace>1 1, 2</trace>", "line 3: point 2 lacks a number"),
        ("\n<trace>1 1</trase>", "line 2: not valid XML"),
        ('<traceView traceDataRef="#gone"/>', "nothing has the id 'gone'"),
        ('<traceView xml:id="a" traceDataRef="#a"/>', "refer to themselves"),
        (doubling_views(), "repeat the same ink too often"),
        ('<traceFormat><channel name="X"/></traceFormat>', "needs channels X and Y"),
        ("<trace>0 0 0 140 80</trace>", "no commas, and its 5 values"),
        ("<trace>0 0 1\n0 140 2</trace>", "no commas, and its 6 values"),
        ('<trace continuation="end" priorRef="#gone">1 1</trace>', "nothing has the id 'gone'"),
        ('<trace xml:id="a" continuation="end" priorRef="#a">1 1</trace>', "in a ring"),
    ],
    ids=range(10),
)
def test_bad_inkml_is_refused(body, cause):
    with pytest.raises(InputError, match=cause):
        read(body)


def test_entities_are_refused():
    with pytest.raises(InputError, match="entities are not allowed"):
        contents_of('<!DOCTYPE ink [<!ENTITY a "1 1">]><ink><trace>&a;</trace></ink>')
