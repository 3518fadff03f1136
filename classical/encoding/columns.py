"""Columns of pandas, Polars and Arrow, taken apart by Narwhals without changing a value."""

from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from classical.checks.errors import InputError

Unpacked = tuple[Any, list[Any] | None]
"""The values as an array or a list, and the order of ordered categories."""


def unpack_column(x: Any) -> Unpacked | None:
    """Return the values of a pandas, Polars or Arrow column, and the order of its categories.

    The result is None if `x` is no such column, or if it only wraps a NumPy array.
    """
    pandas, categories = nw.dependencies.get_pandas(), None
    if isinstance(getattr(x, "dtype", None), np.dtype):
        return None
    if pandas and isinstance(
        x, pandas.Series | pandas.Index | pandas.api.extensions.ExtensionArray
    ):
        if not isinstance(x.dtype, pandas.ArrowDtype):  # NumPy has no place for their zones
            ordered = getattr(x.dtype, "ordered", False)
            return x.tolist(), list(x.dtype.categories) if ordered else None
        x = getattr(x, "array", x).__arrow_array__()
    exported = hasattr(x, "__arrow_c_array__") or hasattr(x, "__arrow_c_stream__")
    if exported and not (nw.dependencies.is_polars_series(x) or hasattr(x, "columns")):
        x, categories = _decode_dictionaries(x)
    column = nw.from_native(x, series_only=True, pass_through=True)
    if not isinstance(column, nw.Series):
        return None
    if isinstance(column.dtype, nw.Enum):
        categories = list(column.dtype.categories)
    array = None if categories is not None else _as_array(column)
    return column.to_list() if array is None else array, categories


def _decode_dictionaries(x: Any) -> Unpacked:
    """Replace an Arrow column's dictionary codes by values, since chunks need not share codes."""
    try:
        import pyarrow as pa
    except ImportError:
        raise InputError(f"a {type(x).__name__} needs pyarrow; or pass a list") from None
    column = pa.chunked_array([pa.array(x)] if hasattr(x, "__arrow_c_array__") else x)
    if not pa.types.is_dictionary(column.type):
        return column, None
    order: list[Any] | None = None
    if column.type.ordered:
        orders = [chunk.dictionary.drop_null().to_pylist() for chunk in column.chunks]
        order = max(orders, key=len, default=[])
        if any(
            own != [each for each in order if each in known]
            for own in orders
            for known in [set(own)]
        ):
            raise InputError("the chunks of this column put its categories in different orders")
    chunks = [chunk.dictionary_decode() for chunk in column.chunks]
    return pa.chunked_array(chunks, column.type.value_type), order


def _as_array(column: Any) -> Any:
    """Return the column as an array with its nulls masked, or None if NumPy would lose digits.

    Times of day become arrays too, since Python's have no nanoseconds.
    """
    kind = column.dtype
    if kind == nw.Time:
        values = column.drop_nulls().cast(nw.Time).cast(nw.Int64).to_numpy().view("m8[ns]")
    elif kind.is_temporal() or (
        kind.is_numeric() and kind not in (nw.Decimal, nw.Int128, nw.UInt128)
    ):
        values = column.drop_nulls().to_numpy()
    else:
        return None
    if not (absent := column.is_null().to_numpy()).any():
        return values
    (whole := np.ma.masked_all(len(column), values.dtype))[~absent] = values
    return whole
