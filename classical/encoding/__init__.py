"""From a user's values to order-preserving integer ranks, with equality kept exactly."""

from classical.encoding.containers import encode
from classical.encoding.encoded import Encoded

__all__ = ["Encoded", "encode"]
