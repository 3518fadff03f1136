"""From a user's values to order-preserving integer ranks, with equality kept exactly."""

from classical.encoding.containers import encode
from classical.encoding.encoded import Encoded, Reading

__all__ = ["Encoded", "Reading", "encode"]
