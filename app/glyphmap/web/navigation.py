"""The pages, by the destination that they belong to."""

from dataclasses import dataclass

from flask import url_for


@dataclass(frozen=True)
class Link:
    page: str
    title: str

    @property
    def url(self) -> str:
        if self.page == "train":
            return url_for("pages.train")
        return url_for("pages.show", name=self.page)


NAVIGATION = {
    "Draw": (Link("draw", "Draw"),),
    "Write": (Link("write", "Write"),),
    "Documents": (Link("documents", "Documents"),),
    "Teach": (
        Link("teach", "Characters"),
        Link("sentences", "Your hand"),
        Link("together", "Together"),
        Link("samples", "Samples"),
    ),
    "Train": (Link("train", "Train a map"), Link("check", "Accuracy")),
    "Learn": (Link("lesson", "Learn"),),
}
_IN_MENU = (Link("keep", "Import and export"),)


def title_of(page: str) -> str:
    every = (link for links in (*NAVIGATION.values(), _IN_MENU) for link in links)
    return next(link.title for link in every if link.page == page)
