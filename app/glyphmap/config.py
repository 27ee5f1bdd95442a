"""The operator's settings, each read from a GLYPHMAP_* environment variable."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from platformdirs import user_data_path
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from glyphmap.errors import InputError, plain_validation, setting_name
from glyphmap.limits import Limits


class Config(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="GLYPHMAP_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: PositiveInt = 2
    readers: NonNegativeInt | None = None

    data: Path = Field(default_factory=lambda: user_data_path("glyphmap"))
    database_url: str | None = None
    secret_key: str | None = None
    expire_days: PositiveFloat | None = None
    invite_only: bool = False

    url_prefix: str = ""
    trusted_proxies: NonNegativeInt = 0
    allowed_origins: Annotated[tuple[str, ...], NoDecode] = ()

    rate_limit: bool = True
    redis_url: str | None = None
    rate_recognition: str = "12000/minute"
    rate_writes: str = "6000/minute"
    rate_uploads: str = "300/minute"
    rate_training: str = "300/minute"
    rate_workspaces: str = "300/hour"

    max_running: PositiveInt = 2
    max_queued: PositiveInt = 100
    max_run_seconds: PositiveFloat = 600

    @classmethod
    def load(cls, **flags: Any) -> Self:
        """The environment's settings, overridden by those flags that were given."""
        given = {name: value for name, value in flags.items() if value is not None}
        try:
            with plain_validation():
                return cls(**given)
        except InputError as error:
            name, _, cause = str(error).partition(": ")
            source = f"--{name}" if name in given else setting_name(name)
            raise InputError(f"{source}: {cause}") from None

    @field_validator("port", mode="before")
    @classmethod
    def _unless_a_service_link(cls, port: Any) -> Any:
        """Kubernetes sets GLYPHMAP_PORT=tcp://… by itself, for a service of that name."""
        return cls.model_fields["port"].default if str(port).startswith("tcp://") else port

    @field_validator("url_prefix")
    @classmethod
    def _as_path(cls, prefix: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9_.~/-]*", prefix):
            raise InputError("url_prefix: it must be a plain path such as /ink")
        return f"/{prefix.strip('/')}".rstrip("/")

    @field_validator("allowed_origins", mode="before")
    @classmethod
    def _as_origins(cls, origins: Any) -> Any:
        listed = origins.replace(",", " ").split() if isinstance(origins, str) else origins
        return tuple(origin.rstrip("/").lower() for origin in listed)
