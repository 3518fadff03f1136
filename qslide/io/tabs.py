"""Tables aligned by runs of tabs, where a long cell has fewer tabs after it and shifts its row."""

from typing import NamedTuple, Self

from classical.core.checks.errors import InputError


class Padding(NamedTuple):
    """A Padding lists the `columns` that are empty in every row as complete as the `model` row."""

    model: tuple[str, ...]
    columns: tuple[int, ...]
    is_header: bool

    @classmethod
    def of(cls, names: list[str], table: list[list[str]]) -> Self | None:
        """Return the padding between the columns of `table`, if it has any."""
        model = names or max(table, key=len)
        filled = [at for at, cell in enumerate(model) if cell]
        long_enough = (row for row in table if len(row) > filled[-1])
        complete = [row for row in long_enough if all(row[at] for at in filled)]
        between = range(filled[0], filled[-1])
        columns = tuple(at for at in between if not any(row[at] for row in complete))
        return cls(tuple(model), columns, bool(names)) if columns else None

    def check(self, line: int, cells: list[str], wanted: int) -> None:
        """Refuse a row that seems shifted, unless the `wanted` column comes before the padding."""
        if wanted >= self.columns[0] and cells[-1] and self._is_shifted(cells):
            raise InputError(
                f"line {line} seems to be aligned by tabs, which leaves its columns open; save "
                "the table as CSV, or say --delimiter tab if every tab ends a cell"
            )

    def _is_shifted(self, cells: list[str]) -> bool:
        if sum(map(bool, cells)) > sum(map(bool, self.model)):
            return False
        for at in self.columns:
            if at < len(cells) and cells[at]:
                follows_longer_cells = len("".join(cells[:at])) > len("".join(self.model[:at]))
                return self.is_header or follows_longer_cells
        if len(cells) <= self.columns[0]:
            return False
        later = (at for at in range(len(cells), len(self.model)) if self.model[at])
        return _next_stop(cells[:-1]) in (_next_stop(list(self.model[:at])) for at in later)


def _next_stop(cells: list[str]) -> int:
    """Return the position at which the cell after these is shown."""
    return len("\t".join([*cells, ""]).expandtabs())
