"""Sending a user's functions to another process, along with their source."""

import marshal
import pickle
import sys
from functools import cached_property
from io import BytesIO
from types import CodeType
from typing import Any, Generic, NamedTuple, TypeVar

import cloudpickle

from classical.core.checks.errors import InputError
from classical.own.failures import reported_as
from classical.own.metering.source import RECEIVED, texts_of

T = TypeVar("T")

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_WAY_OUT = "With workers=1 (--workers 1) and no scheduler, nothing is sent"


class _Packed(NamedTuple):
    """These are a parcel's contents on their way. `python` is the version that their code needs."""

    pickled: bytes
    texts: dict[str, str]
    python: str | None


class Parcel(Generic[T]):
    """A parcel keeps the functions in its `contents` whole when it is pickled.

    A function from a script or a notebook travels by value. `cloudpickle` alone would drop the name
    of its file, which errors show, and the other process would lack the text that the meter needs.

    The parcel itself always arrives, and is unpacked only when its `contents` are asked for. If
    they could not be pickled or unpickled, that raises an `InputError` about `what` they are. So
    the failure is one of a run, and not of the process that carries it.
    """

    def __init__(self, contents: T, what: str) -> None:
        self.contents = contents
        self._what = what

    def __getstate__(self) -> dict[str, Any]:
        return {"_what": self._what, "_packed": self._packed}

    @cached_property
    def _packed(self) -> _Packed | str:
        """Pickle the contents, or say why that cannot be done."""
        stream = BytesIO()
        pickler = _Pickler(stream)
        try:
            with reported_as(f"pickling {self._what} for a worker"):
                pickler.dump(self.contents)
        except InputError as error:
            return f"{error}. {_WAY_OUT}"
        texts = {file: text for file in pickler.files for text in texts_of(file)}
        return _Packed(stream.getvalue(), texts, _PYTHON if pickler.files else None)

    @cached_property
    def contents(self) -> T:
        packed = self._packed
        if isinstance(packed, str):
            raise InputError(packed)
        if packed.python not in (None, _PYTHON):  # its code could crash this process
            raise InputError(
                f"a worker with Python {_PYTHON} cannot load {self._what} from Python "
                f"{packed.python}; use one version on every machine"
            )
        RECEIVED.update(packed.texts)
        try:
            with reported_as(f"loading {self._what} in a worker"):
                contents: T = pickle.loads(packed.pickled)
        except InputError as error:
            is_missing = isinstance(error.__cause__, ImportError)
            advice = "Install that module where the workers run" if is_missing else _WAY_OUT
            raise InputError(f"{error}. {advice}") from None
        return contents


class _Pickler(cloudpickle.Pickler):
    def __init__(self, stream: BytesIO) -> None:
        super().__init__(stream)
        self.files: set[str] = set()

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, CodeType):
            self.files.add(value.co_filename)
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)
