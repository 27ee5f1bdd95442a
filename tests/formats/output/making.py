"""PDFs to start from, and the searchable ones that Glyphmap makes of them."""

import io

import pikepdf
from pikepdf import Dictionary, Name

from glyphmap.formats.output.pdf.binding import bound
from glyphmap.formats.output.pdf.parts import parts_of
from glyphmap.formats.output.pdf.proofs import Proof
from glyphmap.formats.reading import texts_in
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.reading.leaves import leaves_of

HELVETICA = {"/Type": Name.Font, "/Subtype": Name.Type1, "/BaseFont": Name.Helvetica}


def leaves_in(data):
    return leaves_of(texts_in(data, "file", DEFAULT_LIMITS)[0][0], DEFAULT_LIMITS)


def pages_of(data, *numbers):
    """The proofs of those pages, or of all, without words."""
    leaves = leaves_in(data)
    return [Proof(leaves[number], []) for number in numbers or range(len(leaves))]


def pdf_and_notes(*files, **options):
    """From the proofs of each file."""
    binding, pdf, notes = None, b"", []
    for proofs in files:
        for part in parts_of(list(proofs), DEFAULT_LIMITS, **options):
            binding, piece, new = bound(binding, part)
            pdf, notes = pdf + piece, notes + new
    with pikepdf.open(io.BytesIO(pdf), attempt_recovery=False) as strictly:
        assert strictly.check_pdf_syntax() == []
    return pdf, notes


def pdf_of(*files):
    return pdf_and_notes(*files)[0]


def typed(*contents):
    """A document with a page for each content stream. All share resources, with the font /F."""
    document = pikepdf.new()
    shared = document.make_indirect(Dictionary(Font={"/F": HELVETICA}, XObject={}))
    for content in contents:
        page = document.add_blank_page(page_size=(300, 200))
        page.Contents, page.Resources = document.make_stream(content), shared
    return document


def form(document, content, **entries):
    box = [0, 0, 300, 200]
    return document.make_stream(content, Type=Name.XObject, Subtype=Name.Form, BBox=box, **entries)


def as_bytes(document):
    document.save(file := io.BytesIO(), fix_metadata_version=False)
    return file.getvalue()


def opened(pdf):
    return pikepdf.open(io.BytesIO(pdf))


def everything_in(pdf):
    """Every object, whether or not anything refers to it, with its streams unpacked."""
    with opened(pdf) as document:
        objects = [one for one in document.objects if isinstance(one, pikepdf.Object)]
        streams = [one for one in objects if isinstance(one, pikepdf.Stream)]
        return b"\n".join(
            [one.unparse(resolved=True) for one in objects]
            + [one.stream_dict.unparse() for one in streams]
            + [
                one.read_raw_bytes() if one.get("/Filter") == "/DCTDecode" else one.read_bytes()
                for one in streams
            ]
        )
