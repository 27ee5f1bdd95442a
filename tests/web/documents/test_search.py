import pytest

from tests.web.documents.making import search, store

PAGE = [
    "Crème BRÛLÉE in Łódź, on Straße 5",
    "a hand-",
    "written well-known letter ★",
    "the horse|house|hose and grandmofher|",
    "1/2 cup, all to gether",
]


@pytest.mark.parametrize(
    ("query", "hits"),
    [
        ("creme brulee", [(0, "word")]),
        ("LODZ", [(0, "word")]),
        ("strasse", [(0, "word")]),
        ("handwritten", [(1, "word")]),
        ("handwritten well", [(1, "word")]),
        ("wellknown", [(2, "word")]),
        ("known letter", [(2, "word")]),
        ("5 a hand", [(0, "word")]),
        ("★", [(2, "word")]),
        ("1/2", [(4, "word")]),
        ("lett*", [(2, "start")]),
        ("the house", [(3, "reading")]),
        ("together", [(4, "reading")]),
        ("grandmother", [(3, "spelling")]),
    ],
)
def test_a_line_is_found(user, query, hits):
    ids = [line["id"] for line in store(user, PAGE).lines]
    found = search(user, query)
    assert [(ids.index(hit["line"]), hit["match"]) for hit in found] == hits
    assert [hit["exact"] for hit in found] == [match == "word" for _, match in hits]


def test_what_is_not_there_is_not_found_whatever_it_means_to_a_database(user):
    store(user, PAGE)
    for query in (
        "lett",
        "brulee creme",
        "2/1",
        "latter",
        "\"'\\ OR *",
        "%",
        "a:* & !b",
        "\0",
        "x" * 500,
    ):
        assert search(user, query) == [], query
    assert user.get(f"/api/v1/search?q={'a+' * 13}").status_code == 413


def test_exact_hits_come_first_each_with_the_box_of_its_words(user):
    first = store(user, ["no horse|house here"], ["my old house"], name="First")
    second = store(user, ["House"], name="Second")
    assert [(hit["name"], hit["position"], hit["box"]) for hit in search(user, "house")] == [
        ("Second", 0, [0, 0, 90, 40]),
        ("First", 1, [200, 0, 290, 40]),
        ("First", 0, [100, 0, 190, 40]),
    ]
    assert [hit["document"] for hit in search(user, "house", document=second.id)] == [second.id]
    assert user.get("/api/v1/search?q=house&limit=2").json["more"] is True
    [hit] = search(user, "old house")
    cutting = first.call("GET", f"/pages/{hit['page']}/picture.jpg?box={hit['box']}")
    assert (hit["box"], cutting.mimetype) == ([100, 0, 290, 40], "image/jpeg")


def test_the_index_follows_corrections_and_a_confirmed_line_has_no_other_readings(user):
    document = store(user, ["a hand-", "writer horse|house", "gone"])
    document.change_line(1, text="written horse")
    document.change_line(2, removed=True)
    queries = ("handwritten", "handwriter", "writer", "house", "gone")
    assert [len(search(user, query)) for query in queries] == [1, 0, 0, 0, 0]
