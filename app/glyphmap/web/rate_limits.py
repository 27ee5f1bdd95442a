"""How often one address may do each kind of thing."""

import ipaddress
import logging
import math
import threading
import time
from contextlib import nullcontext, suppress
from typing import Literal, get_args

from limits import parse
from limits.errors import ConfigurationError, StorageError
from limits.storage import storage_from_string
from limits.strategies import FixedWindowRateLimiter
from werkzeug.exceptions import TooManyRequests

from glyphmap.config import Config
from glyphmap.errors import InputError, quoted

Activity = Literal["recognition", "writes", "uploads", "training", "workspaces"]


class RateLimits:
    def __init__(self, config: Config):
        self._rates = {}
        for activity in get_args(Activity) if config.rate_limit else ():
            rate = getattr(config, f"rate_{activity}")
            try:
                self._rates[activity] = parse(rate)
            except ValueError:
                name = f"GLYPHMAP_RATE_{activity.upper()}"
                raise InputError(f"{name} must look like 60/minute, not {quoted(rate)}") from None
        try:
            storage = storage_from_string(
                config.redis_url or "memory://",
                wrap_exceptions=True,
                socket_timeout=1,
                socket_connect_timeout=1,
            )
        except ConfigurationError:
            raise InputError(
                "GLYPHMAP_REDIS_URL must look like redis://HOST:6379, and needs `pip install redis`"
            ) from None
        self._limiter = FixedWindowRateLimiter(storage)
        # The library's store in memory fails if two threads restart its timer at once.
        self._one_at_a_time = nullcontext() if config.redis_url else threading.Lock()

    def spend(self, activity: Activity, address: str | None) -> None:
        rate = self._rates.get(activity)
        client = _client(address or "")
        try:
            with self._one_at_a_time:
                if rate is None or self._limiter.hit(rate, activity, client):
                    return
                reset = self._limiter.get_window_stats(rate, activity, client).reset_time
        except StorageError:
            logging.getLogger(__name__).warning("Redis is not answering, so no rate limit applies")
            return
        wait = max(math.ceil(reset - time.time()), 1)
        message = f"too many requests: the limit on {activity} is {rate}; try again in {wait} s"
        raise TooManyRequests(message, retry_after=wait)


def _client(address: str) -> str:
    """An IPv6 user has a whole /64 of addresses to pick from."""
    if ":" in address and "." not in address:
        with suppress(ValueError):
            return str(ipaddress.ip_network((address, 64), strict=False))
    return address
