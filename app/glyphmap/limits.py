"""How much input is accepted. Each limit is also a GLYPHMAP_* environment variable."""

from pydantic import BaseModel, ConfigDict, PositiveFloat, PositiveInt

MEGABYTE = 1_000_000
MODEL_OVERSHOOT = 5 * MEGABYTE
"""How far past its limit a run's model may take a workspace, since its size is only foreseen."""
_BYTES_AROUND_SAMPLE = 240


class Limits(BaseModel):
    model_config = ConfigDict(frozen=True)

    max_character_points: PositiveInt = 20_000
    max_text_points: PositiveInt = 300_000
    max_text_pieces: PositiveInt = 20_000
    max_json_bytes: PositiveInt = 10 * MEGABYTE
    max_picture_bytes: PositiveInt = 30 * MEGABYTE
    max_jpeg_pixels: PositiveInt = 120_000_000
    max_picture_pixels: PositiveInt = 50_000_000
    max_pages: PositiveInt = 100
    max_page_seconds: PositiveFloat = 120
    max_import_bytes: PositiveInt = 200 * MEGABYTE
    max_samples: PositiveInt = 100_000
    max_lines: PositiveInt = 10_000
    max_labels: PositiveInt = 2_000
    max_workspace_bytes: PositiveInt = 200 * MEGABYTE
    max_document_bytes: PositiveInt = 1000 * MEGABYTE
    max_total_bytes: PositiveInt = 10_000 * MEGABYTE
    max_neurons: PositiveInt = 4_096

    @property
    def takes_exports(self) -> bool:
        """Whether a full workspace's samples are meant to load again in any format."""
        return self.max_import_bytes >= self.max_workspace_bytes

    @property
    def largest_export(self) -> int:
        """A full workspace's file, in which each sample also has its label and its brackets."""
        wrapping = _BYTES_AROUND_SAMPLE * min(self.max_samples, self.max_workspace_bytes // 8)
        wrapping += _BYTES_AROUND_SAMPLE * min(self.max_lines, self.max_workspace_bytes // 8)
        return max(self.max_import_bytes, self.max_workspace_bytes + wrapping + MODEL_OVERSHOOT)

    @property
    def largest_import(self) -> int:
        """Of an upload, besides any documents."""
        return self.largest_export if self.takes_exports else self.max_import_bytes

    @property
    def largest_documents(self) -> int:
        """Those in a full workspace's file. Their readings may have outgrown the room for them."""
        return 2 * self.max_document_bytes


DEFAULT_LIMITS = Limits()


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,g} MB"
