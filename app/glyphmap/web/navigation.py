"""The pages, named and grouped by what people come to do."""

from dataclasses import dataclass

from flask import url_for


@dataclass(frozen=True)
class Link:
    page: str
    title: str
    anchor: str | None = None

    @property
    def url(self) -> str:
        if self.page == "train":
            return url_for("pages.train")
        return url_for("pages.show", name=self.page, _anchor=self.anchor)


NAVIGATION = {
    "Read": (Link("draw", "A character"), Link("write", "Text"), Link("documents", "Documents")),
    "Teach": (
        Link("sentences", "Your hand"),
        Link("teach", "Characters"),
        Link("samples", "Samples"),
    ),
    "Explore": (Link("lesson", "How it learns"), Link("train", "Train"), Link("check", "Accuracy")),
    "Share": (Link("keep", "Import and export"), Link("keep", "Keys and embedding", "connect")),
}


def title_of(page: str) -> str:
    return next(link.title for links in NAVIGATION.values() for link in links if link.page == page)
