"""What a saved PDF keeps of the PDFs that it was made from, and what it must not."""

import io
from contextlib import closing

import pikepdf
import pypdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name, OutlineItem
from PIL import Image

from benchmarks.pictures import saved
from glyphmap.errors import InputError
from glyphmap.formats.output.pdf.binding import Binding, bound
from glyphmap.formats.output.pdf.parts import parts_of
from glyphmap.limits import DEFAULT_LIMITS
from tests.formats.output import pdfs
from tests.formats.output.making import (
    HELVETICA,
    as_bytes,
    everything_in,
    form,
    opened,
    pages_of,
    pdf_and_notes,
    pdf_of,
    typed,
)
from tests.support import CASES

PICTURE = saved(Image.new("L", (40, 40), 255))
HIDDEN_LAYER = (CASES / "pages/hidden-layer.pdf").read_bytes()
SECRET = b"BT /F 20 Tf 20 100 Td (SECRET) Tj ET"


def annotate(document, number, subtype, **entries):
    page = document.pages[number].obj
    new = Dictionary(Type=Name.Annot, Subtype=Name(f"/{subtype}"), Rect=[0, 0, 9, 9], P=page)
    new = document.make_indirect(new)
    for key, value in entries.items():
        new[f"/{key}"] = value
    page.Annots = [*page.get("/Annots", []), new]
    return new


def report(name):
    """Three pages, with some of everything that a catalog holds."""
    document = typed(*(b"BT /F 20 Tf 20 100 Td (page %d) Tj ET" % n for n in range(3)))
    root, pages = document.Root, [page.obj for page in document.pages]
    document.docinfo.Title = f"{name}'s title"
    root.Metadata = document.make_stream(f"<x>{name}</x>".encode(), Subtype=Name.XML)
    document.attachments["data.csv"] = name.encode()
    root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), 2, Dictionary(S=Name.D, P=name)])
    root.Names.Dests = Dictionary(Names=["end", [pages[2], Name.Fit]])
    annotate(document, 0, "Link", Dest="end")
    field = annotate(document, 1, "Widget", FT=Name.Tx, T="näme", V=name)
    root.AcroForm = Dictionary(Fields=[field], DA="/F 9 Tf", DR={"/Font": {"/F": HELVETICA}})
    with document.open_outline() as outline:
        outline.root += [OutlineItem(f"{name} é", 0), OutlineItem(f"{name} 猫", 1)]
        outline.root[1].children.append(OutlineItem("End", pikepdf.String("end")))
    return document


def labels_of(pdf):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return [document.get_page_label(number) for number in range(len(document))]


def test_every_file_keeps_its_bookmarks_links_attachments_labels_and_form():
    one, two = (pages_of(as_bytes(report(name))) for name in ("One", "Two"))
    pdf, notes = pdf_and_notes(one, pages_of(PICTURE), two, pages_of(PICTURE))
    assert pdfs.bookmarks_of(pdf) == [
        *((0, "One é", 0), (0, "One 猫", 1), (1, "End", 2)),
        *((0, "Two é", 4), (0, "Two 猫", 5), (1, "End", 6)),
    ]
    assert labels_of(pdf) == ["i", "ii", "One1", "4", "i", "ii", "Two1", "8"]
    reader = pypdf.PdfReader(io.BytesIO(pdf), strict=True)
    assert reader.get_form_text_fields() == {"näme": "One", "näme (2)": "Two"}
    targets = reader.named_destinations.items()
    assert {n: reader.get_destination_page_number(t) for n, t in targets} == {
        "end": 2,
        "end (2)": 6,
    }
    with opened(pdf) as document:
        assert document.docinfo.Title == "One's title"
        assert document.Root.Metadata.read_bytes() == b"<x>One</x>"
        files = {name: one.get_file().read_bytes() for name, one in document.attachments.items()}
        assert files == {"data.csv": b"One", "data.csv (2)": b"Two"}
        assert [pikepdf.Page(document.pages[n].Annots[0].Dest[0]).index for n in (0, 4)] == [2, 6]
        assert [field.DA for field in document.Root.AcroForm.Fields] == ["/F 9 Tf"] * 2
        assert document.Root.AcroForm.DR.Font.F.BaseFont == Name.Helvetica
    assert notes == [
        "Left out, since it follows another file in the PDF: its title and other metadata."
    ]


def test_pages_in_another_order_keep_their_labels_and_bookmarks():
    pdf, notes = pdf_and_notes(pages_of(PICTURE), pages_of(as_bytes(report("A")), 2, 1))
    assert labels_of(pdf) == ["1", "A1", "ii"]
    assert pdfs.bookmarks_of(pdf) == [(0, "A 猫", 2), (1, "End", 1)]
    assert notes == []


def hiding_all_but_some():
    with opened(HIDDEN_LAYER) as document:
        document.Root.OCProperties.D = Dictionary(BaseState=Name.OFF)
        return as_bytes(document)


def test_a_hidden_layer_stays_hidden_and_a_shown_one_shown_wherever_their_files_stand():
    with opened(HIDDEN_LAYER) as document:
        del document.Root.OCProperties.D.OFF
        shown = as_bytes(document)
    files = [hiding_all_but_some(), shown, HIDDEN_LAYER]
    pdf = pdf_of(*map(pages_of, files))
    looks = [pdfs.rendered(file).tobytes() for file in files]
    assert looks[0] == looks[2] != looks[1]
    assert [pdfs.rendered(pdf, number).tobytes() for number in range(3)] == looks


def after_all_lists_are_given_up(first, second):
    [one], [two] = (parts_of(pages_of(data), DEFAULT_LIMITS) for data in (first, second))
    binding, piece, _ = bound(None, one)
    _, more, notes = bound(Binding.model_validate_json(binding.as_json(0)), two)
    return piece + more, notes


def test_where_the_earlier_lists_cannot_be_remembered_they_stay_and_the_loss_is_listed():
    pdf, [note] = after_all_lists_are_given_up(as_bytes(report("One")), as_bytes(report("Two")))
    assert "page labels, named destinations, attachments, form" in note
    assert len(pdfs.bookmarks_of(pdf)) == 6
    with opened(pdf) as document:
        assert document.attachments["data.csv"].get_file().read_bytes() == b"One"
    with pytest.raises(InputError, match="hidden layers would show"):
        after_all_lists_are_given_up(HIDDEN_LAYER, HIDDEN_LAYER)


def test_tags_are_kept_with_a_whole_file_and_any_loss_is_listed():
    document = typed(b"", b"")
    document.Root.StructTreeRoot = Dictionary(K=Dictionary(Alt="A", Pg=document.pages[1].obj))
    document.pages[1].StructParents = 0
    signature = annotate(document, 0, "Widget", FT=Name.Sig, V={"/ByteRange": [0, 1, 2, 3]})
    document.Root.AcroForm = Dictionary(Fields=[signature], XFA=document.make_stream(b"<x/>"))
    data = as_bytes(document)
    pdf, notes = pdf_and_notes(pages_of(data), pages_of(data))
    with opened(pdf) as result:
        assert pikepdf.Page(result.Root.StructTreeRoot.K.Pg).index == 1
        assert ["/StructParents" in page for page in result.pages] == [False, True, False, False]
    for note, lost in zip(notes, ["XFA", "signature"] * 2 + ["tags"], strict=True):
        assert lost in note
    assert "tags for screen readers" in pdf_and_notes(pages_of(data, 1))[1][0]


def test_a_scan_that_is_left_out_is_not_among_the_resources_of_the_other():
    data = (CASES / "pages/shared-resources.pdf").read_bytes()
    pdf = pdf_of(pages_of(data, 0))
    with opened(data) as document:
        scans = [document.pages[0].Resources.XObject[n].read_raw_bytes() for n in ("/I0", "/I1")]
    assert [scan in pdf for scan in scans] == [True, False]
    assert pdfs.rendered(pdf).tobytes() == pdfs.rendered(data).tobytes()


def by_a_button(document, page):
    target = Dictionary(S=Name.GoTo, D=[page, Name.Fit])
    button = annotate(document, 0, "Widget", FT=Name.Btn, T="next", A=target, AA={"/D": target})
    document.Root.AcroForm = Dictionary(Fields=[button])


def by_a_named_link(document, page):
    document.Root.Dests = Dictionary(SECRET=Dictionary(D=[page, Name.Fit]))
    annotate(document, 0, "Link", Dest=Name.SECRET)
    annotate(document, 0, "Link", A=Dictionary(S=Name.GoTo, D="SECRET"))


def by_the_opening_view(document, page):
    document.Root.OpenAction = [page, Name.Fit]


def by_a_bookmark(document, _page):
    with document.open_outline() as outline:
        outline.root += [OutlineItem("SECRET", 1), OutlineItem("SECRET heading")]
        outline.root[0].children.append(OutlineItem("Kept", 0))
        outline.root[1].children.append(OutlineItem("SECRET", 1))


def by_a_reply(document, _page):
    annotate(document, 0, "Text", IRT=annotate(document, 1, "Text", Contents="SECRET"))


def by_a_field(document, _page):
    group = document.make_indirect(Dictionary(T="group"))
    hidden = document.make_indirect(Dictionary(T="b", FT=Name.Tx, V="SECRET", Parent=group))
    hidden.Kids = [annotate(document, 1, "Widget", Parent=hidden)]
    group.Kids = [annotate(document, 0, "Widget", T="a", FT=Name.Tx, Parent=group), hidden]
    document.Root.AcroForm = Dictionary(Fields=[group], DR=document.pages[0].Resources)


def by_the_resources_of_a_form(document, _page):
    shared = document.pages[0].Resources
    shared.XObject.Logo = form(document, b"/Inner Do", Resources=shared)
    shared.XObject.Inner = form(document, b"/Dot Do")
    shared.XObject.Dot = form(document, b"9 9 9 9 re f BT /F 9 Tf (/Secret Do) Tj ET")
    document.pages[0].Contents = document.make_stream(b"/Logo Do")
    annotate(document, 0, "Stamp", AP={"/N": form(document, b"/Dot Do", Resources=shared)})


def by_inherited_resources(document, _page):
    document.Root.Pages.Resources = document.pages[0].Resources
    for page in document.pages:
        del page.obj.Resources


def by_a_pattern(document, page):
    page.Resources.Pattern = {"/P": document.make_stream(SECRET, PatternType=1)}


def by_the_tags(document, page):
    element = document.make_indirect(Dictionary(S=Name.P, Pg=page, ActualText="SECRET"))
    document.Root.StructTreeRoot = Dictionary(Type=Name.StructTreeRoot, K=element)
    target = Dictionary(S=Name.GoTo, D=[document.pages[0].obj, Name.Fit], SD=[element, Name.Fit])
    annotate(document, 0, "Link", A=target)


def by_an_attached_file(document, _page):
    document.attachments["note"] = b"SECRET"
    annotate(document, 1, "FileAttachment", FS=document.attachments["note"].obj)


def by_a_layer(document, page):
    layer = document.make_indirect(Dictionary(Type=Name.OCG, Name="SECRET"))
    page.Resources.Properties = {"/L": layer}
    document.Root.OCProperties = Dictionary(OCGs=[layer], D={"/Order": [[layer]], "/OFF": [layer]})


def by_an_editors_copy(document, _page):
    private = {"/Editor": {"/Private": document.make_stream(SECRET)}}
    document.pages[0].PieceInfo = document.Root.PieceInfo = private


def by_a_thumbnail(document, _page):
    metadata = b"<x><xmp:Thumbnails>SECRET</xmp:Thumbnails></x>"
    document.Root.Metadata = document.make_stream(metadata, Subtype=Name.XML)


@pytest.mark.parametrize("refer", [way for name, way in globals().items() if name[:3] == "by_"])
def test_nothing_remains_of_a_page_that_is_left_out(refer):
    document = typed(b"BT /F 20 Tf 20 100 Td (kept) Tj ET", b"/Secret Do % SECRET")
    document.pages[1].Resources.XObject.Secret = form(document, SECRET)
    refer(document, document.pages[1].obj)
    data = as_bytes(document)
    assert b"SECRET" in everything_in(pdf_of(pages_of(data)))
    pdf = pdf_of(pages_of(data, 0))
    assert b"SECRET" not in everything_in(pdf)
    assert everything_in(pdf).count(b"/MediaBox") == 1
    assert pdfs.rendered(pdf).tobytes() == pdfs.rendered(data).tobytes()


def test_a_font_of_drawn_glyphs_is_whole_on_a_page_that_is_taken_by_itself():
    document = typed(b"BT /Drawn 50 Tf 20 20 Td (BS) Tj ET", b"")
    glyph = document.make_stream(b"1 0 d0 0 0 0.5 1 re f")
    document.pages[0].Resources.Font.Drawn = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type3,
        FontBBox=[0, 0, 1, 1],
        FontMatrix=[1, 0, 0, 1, 0, 0],
        CharProcs={"/B": glyph, "/S": glyph},
        Encoding={"/Differences": [66, Name.B, 83, Name.S]},
        FirstChar=66,
        LastChar=83,
        Widths=[1] * 18,
    )
    shown = pdfs.rendered(pdf_of(pages_of(as_bytes(document), 0)))
    assert [shown.getpixel((x, 160)) for x in (30, 80)] == [(0, 0, 0)] * 2
