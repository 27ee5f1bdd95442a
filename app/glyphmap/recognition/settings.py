"""The settings that every method has. Form fields, flags and validation all come from these."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from glyphmap.recognition.labels import SETS, chosen_labels

Start = Literal["starter", "blank"]


def setting(default: Any, title: str, description: str, **bounds: Any) -> Any:
    return Field(default, title=title, description=description, **bounds)


def _known_sets(only: str) -> str:
    chosen_labels(only)
    return only


@dataclass(frozen=True)
class Control:
    """One setting, described for whoever builds a form field or a flag from it."""

    name: str
    title: str
    description: str
    default: Any
    type: Literal["string", "integer", "number", "boolean"]
    choices: tuple[str, ...]
    minimum: float | None
    maximum: float | None


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    start: Start = setting(
        "blank", "Start from", "Blank knows only your samples; starter adds the built-in letters."
    )
    only: Annotated[str, AfterValidator(_known_sets)] = setting(
        "",
        "Labels to learn",
        "Leave out every label that is not in this set.",
        examples=["", *SETS],
    )
    seed: int = setting(
        0, "Seed", "The same seed and samples give the same weights.", ge=0, le=2**32 - 1
    )

    @classmethod
    def controls(cls) -> list[Control]:
        return [
            Control(
                name=name,
                title=schema["title"],
                description=schema["description"],
                default=schema["default"],
                type=schema["type"],
                choices=tuple(schema.get("enum") or schema.get("examples", ())),
                minimum=schema.get("minimum"),
                maximum=schema.get("maximum"),
            )
            for name, schema in cls.model_json_schema()["properties"].items()
        ]
