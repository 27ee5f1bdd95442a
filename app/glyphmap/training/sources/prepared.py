"""Every source, prepared once and then kept, since that takes minutes."""

import pickle
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Self

from glyphmap.training.sources.pages import is_by_pen
from glyphmap.training.sources.paper_lines import PaperLine, paper_lines
from glyphmap.training.sources.pens import Writer, writers_in


@dataclass(frozen=True, eq=False)
class Sources:
    paper: dict[str, list[PaperLine]]
    pens: dict[str, list[Writer]]

    @classmethod
    def prepared(cls, paths: Sequence[Path], kept_in: Path) -> Self:
        kept_in.mkdir(parents=True, exist_ok=True)
        kept = {path: kept_in / f"{path.name.split('.')[0]}.pickle" for path in paths}
        missing = [path for path in paths if not kept[path].exists()]
        # Fresh processes, since SciPy's KD-tree crashes once PyTorch flushes denormals.
        with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
            list(pool.map(_prepare, missing, map(kept.get, missing)))
        sources = cls({}, {})
        for path, file in kept.items():
            kind = sources.pens if is_by_pen(path) else sources.paper
            kind[file.stem] = pickle.loads(file.read_bytes())
        return sources

    @property
    def writers(self) -> list[Writer]:
        return [writer for some in self.pens.values() for writer in some]

    def sizes(self) -> dict[str, int]:
        """How many lines on paper, or words and characters by pen, were taken from each."""
        return {name: len(lines) for name, lines in self.paper.items()} | {
            name: sum(len(w.words) + sum(map(len, w.characters.values())) for w in writers)
            for name, writers in self.pens.items()
        }


def _prepare(source: Path, kept: Path) -> None:
    found = writers_in(source) if is_by_pen(source) else paper_lines(source)
    kept.write_bytes(pickle.dumps(list(found)))
