"""Documents to test with: from files, or with given lines, which need no reader."""

import io
import json
from dataclasses import dataclass

from sqlalchemy import func, select
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from benchmarks.pictures import render, saved
from benchmarks.server import wait_for
from glyphmap.workspace import tables
from tests.support import CASES, page_of

BREAD = saved(render(page_of("FRESH BREAD", "AND JAM")))
TWO_PAGES = (CASES / "two-pages.pdf").read_bytes()
DOCUMENT_TABLES = [t for name, t in tables.metadata.tables.items() if "document" in name]
DOCUMENT_TABLES.append(tables.page_pictures)


@dataclass
class Document:
    user: object
    id: int

    def call(self, method, path="", **body):
        return self.user.open(f"/api/v1/documents/{self.id}{path}", method=method, json=body)

    @property
    def pages(self):
        return self.call("GET").json["pages"]

    @property
    def lines(self):
        return [line for page in self.pages for line in page["lines"]]

    @property
    def texts(self):
        return [[line["text"] for line in page["lines"]] for page in self.pages]

    def change_line(self, number, **body):
        return self.call("PATCH", f"/lines/{self.lines[number]['id']}", **body)

    def export(self, kind):
        with self.call("GET", f"/export?format={kind}") as reply:
            return reply.data

    def once_read(self):
        wait_for(lambda: self.call("GET").json["state"] == "done", 300)
        return self


def send(user, files, path="documents", **fields):
    parts = [FileStorage(io.BytesIO(data), name) for name, data in files.items()]
    boundary, body = encode_multipart(MultiDict({"file": parts, **fields}))
    kind = f"multipart/form-data; boundary={boundary}"
    return user.post(f"/api/v1/{path}", data=body, content_type=kind)


def add(user, files=None, **fields):
    reply = send(user, files or {"bread.png": BREAD}, **fields)
    assert reply.status_code == 201, reply.json
    return Document(user, reply.json["id"])


def as_line(text, row):
    """Each word takes 100 by 40. `a|b` is an unsure word with its readings, and `a|` with none."""
    words = []
    for place, word in enumerate(text.split()):
        readings = list(filter(None, word.split("|")))
        box = [100 * place, 50 * row, 100 * place + 90, 50 * row + 40]
        doubt = {"unsure": True, "confidence": 0.4} if "|" in word else {}
        words.append({"text": readings[0], "alternatives": readings, "box": box, **doubt})
    box = [0, 50 * row, 100 * len(words), 50 * row + 40]
    return {"text": " ".join(word["text"] for word in words), "box": box, "words": words}


def packed(*pages, name="Letters", original=BREAD):
    """The members of a document's folder. Each page is a list of lines, as `as_line` takes them."""
    heading = {"name": name, "files": [f"{n}.png" for n in range(len(pages))]}
    records = (
        {
            "file": n,
            "number": 0,
            "box": [0, 0, 800, 600],
            "lines": list(map(as_line, rows, range(99))),
        }
        for n, rows in enumerate(pages)
    )
    return {
        "document.json": json.dumps(heading).encode(),
        "pages.jsonl": "\n".join(map(json.dumps, records)).encode(),
        **{f"files/{n}": original for n in range(len(pages))},
    }


def store(user, *pages, **options):
    return add(user, packed(*pages, **options), path="documents/import")


def listed(user):
    return [Document(user, one["id"]) for one in user.get("/api/v1/documents").json["documents"]]


def search(user, query, **options):
    return user.get("/api/v1/search", query_string={"q": query, **options}).json["hits"]


def exported(user):
    with user.get("/api/v1/export?format=workspace") as reply:
        return reply.data


def rows_left(database):
    """In the documents' tables, and the bytes that workspaces are still charged for them."""
    with database.reading() as connection:
        counts = (connection.scalar(select(func.count()).select_from(t)) for t in DOCUMENT_TABLES)
        return sum(counts), sum(connection.scalars(select(tables.workspaces.c.document_bytes)))


def assert_has_the_stored_document(user):
    """The one in the fixtures of schema 5 and of the workspace file's version 5."""
    [document] = listed(user)
    told = document.call("GET").json
    assert (told["name"], told["language"]) == ("Letters from Łódź", "fr")
    assert [(page["name"], page["number"]) for page in told["pages"]] == [
        ("note.xopp", 0),
        ("two-pages.pdf", 1),
        ("two-pages.pdf", 0),
    ]
    assert document.texts == [["Crème brûlée"], [], ["still being typed "]]
    assert [line["confirmed"] for line in document.lines] == [True, False]
    assert [hit["exact"] for hit in search(user, "brulee")] == [True]
    assert document.export("pdf").startswith(b"%PDF")
