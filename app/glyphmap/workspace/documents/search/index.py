"""The database's full-text index, which is given tokens that it need not take apart or fold."""

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, Connection, Integer, column, text

from glyphmap.workspace.documents.search.terms import Term
from glyphmap.workspace.tables import SEARCH_INDEX, document_lines
from glyphmap.workspace.workspace import Workspace

ANY_ENDING = "*"
_PAGES_MERGED = 500  # of FTS5's, which is 2 MB and takes a moment


def entry(workspace: Workspace, terms: Iterable[Term]) -> str:
    """A line's `terms`."""
    return " ".join(dict.fromkeys([_token_of(workspace), *(term.token for term in terms)]))


def having(workspace: Workspace, choices: Sequence[Sequence[str]]) -> ColumnElement[bool]:
    """The workspace's lines that have a token of each choice. One may end in `ANY_ENDING`."""
    is_sqlite = workspace.database.is_sqlite
    # No token holds a quotation mark, since the only ASCII in a term is letters and digits.
    quoted, start, either, both = (
        ('"{}"', "*", " OR ", " AND ") if is_sqlite else ("'{}'", ":*", " | ", " & ")
    )

    def written(token: str) -> str:
        return quoted.format(token.removesuffix(ANY_ENDING)) + start * token.endswith(ANY_ENDING)

    every = [[_token_of(workspace)], *choices]
    query = both.join(f"({either.join(map(written, choice))})" for choice in every)
    if is_sqlite:
        found = text(f"SELECT rowid FROM {SEARCH_INDEX} WHERE {SEARCH_INDEX} MATCH :query")
        return document_lines.c.id.in_(
            found.bindparams(query=query).columns(column("rowid", Integer))
        )
    return column(SEARCH_INDEX).bool_op("@@")(
        text("CAST(:query AS tsquery)").bindparams(query=query)
    )


def tidy(workspace: Workspace, connection: Connection) -> None:
    """FTS5 keeps the words of deleted lines until it merges its segments."""
    if workspace.database.is_sqlite:
        connection.exec_driver_sql(
            f"INSERT INTO {SEARCH_INDEX} ({SEARCH_INDEX}, rank) VALUES ('merge', -{_PAGES_MERGED})"
        )


def _token_of(workspace: Workspace) -> str:
    return f"w{workspace.id}"
