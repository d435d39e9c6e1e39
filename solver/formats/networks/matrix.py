"""A network as a square matrix: adjacency, or a Laplacian of either sign."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from solver.arrays import Floats
from solver.formats.limits import Limits
from solver.formats.networks.columns import node_name
from solver.formats.networks.graph import plain_network
from solver.formats.tables.cells import is_number
from solver.formats.tables.table import Row, Table
from solver.network import Network

_ROUNDING = 1e-4  # of a diagonal entry: a row sum below this is only rounded digits


@dataclass(frozen=True)
class Layout:
    names: list[str]  # of the columns of entries
    first_line: int
    has_names: bool
    has_row_names: bool


def matrix_layout(table: Table) -> Layout | None:
    """None unless the table is square, with names on both sides, above only, or nowhere."""
    head = [row for row in table.head if not row.is_comment and any(row.cells[1:])]
    for header, first in islice(pairwise(head), 5):
        names = [node_name(cell) for cell in _trimmed(header)]
        below = [row for row in head if row.line >= first.line]
        size = len(_trimmed(first)) - 1 if len(names) < len(first.cells) else len(names) - 1
        starts = [node_name(row.cells[0]).casefold() for row in below]
        is_named_alike = set(starts) <= {name.casefold() for name in names[-size:]}
        is_named = is_named_alike and len(set(starts)) == len(starts) > 1
        is_bare = _is_square(table, [header, *below])
        if is_named and _count(table, first) == size and not (is_bare and size == 2):
            return Layout(names[-size:], first.line, has_names=True, has_row_names=True)
        if is_bare:
            numbered = [str(number) for number in range(1, len(names) + 1)]
            return Layout(numbered, header.line, has_names=False, has_row_names=False)
        if len(set(names)) == len(names) == len(_trimmed(first)) and _is_square(table, below):
            return Layout(names, first.line, has_names=True, has_row_names=False)
        if all(map(is_number, names)):
            break
    return None


def _trimmed(row: Row) -> list[str]:
    return row.cells if row.cells[-1] else row.cells[:-1]


def _rows(table: Table, first_line: int) -> Iterator[Row]:
    return (row for row in table.rows() if row.line >= first_line and len(row.cells) > 1)


def _count(table: Table, first: Row) -> int:
    return sum(1 for _ in islice(_rows(table, first.line), len(first.cells) + 1))


def _is_square(table: Table, rows: list[Row]) -> bool:
    """Up to three columns could be an edge list too, so there the entries must prove a matrix."""
    cells = _trimmed(rows[0])
    if not all(map(is_number, cells)) or _count(table, rows[0]) != len(cells):
        return False
    is_symmetric = all(row.cell(0) == rows[0].cell(at) for at, row in enumerate(rows))
    is_hollow = not any(row.cell(at).strip("0.,") for at, row in enumerate(rows))
    is_laplacian = any(cell.startswith("-") for cell in cells)
    return is_hollow or (is_symmetric and (is_laplacian or len(cells) > 3))


def read_matrix(table: Table, layout: Layout, limits: Limits) -> Network:
    names, size = layout.names, len(layout.names)
    limits.check_nodes(size, table.file.name)
    limits.check_values(size * size, table.file.name)
    unread = {name.casefold(): at for at, name in enumerate(names) if name}
    matrix, lines = np.zeros((size, size)), [0] * size
    for count, row in enumerate(_rows(table, layout.first_line)):
        name = (node_name(row.cells[0]) if layout.has_row_names else names[count]).casefold()
        if name not in unread or any(row.cells[size + layout.has_row_names :]):
            raise table.file.error(
                "This row does not fit the matrix.",
                f"Each of its {size} nodes needs its own name, one row and one column.",
                row.line,
            )
        at = unread.pop(name)
        matrix[at] = [table.number(row, j + layout.has_row_names, names[j]) for j in range(size)]
        lines[at] = row.line
    weights, grounding = _split(_symmetric(table, np.nan_to_num(matrix), names, lines))
    edges = [
        (names[i], names[j], float(weights[i, j])) for i, j in np.argwhere(np.triu(weights, 1))
    ]
    network = plain_network(table.file, edges, limits, names)
    warnings = (f"{table.file.name}: the matrix names no nodes, so they are numbered from 1.",)
    return replace(
        network,
        grounding=grounding[np.argsort(network.indices(names))],
        warnings=network.warnings + warnings * (not layout.has_names),
    )


def _symmetric(table: Table, matrix: Floats, names: list[str], lines: list[int]) -> Floats:
    if not np.tril(matrix, -1).any() or not np.triu(matrix, 1).any():
        return matrix + matrix.T - np.diag(matrix.diagonal())
    for i, j in np.argwhere(~np.isclose(matrix, matrix.T, rtol=1e-6, atol=0))[:1]:
        raise table.file.error(
            f"The matrix is not symmetric: {names[i]}–{names[j]} is {matrix[i, j]:g}, "
            f"and {names[j]}–{names[i]} is {matrix[j, i]:g}.",
            "An edge acts both ways: make the two equal.",
            lines[i],
        )
    return matrix


def _split(matrix: Floats) -> tuple[Floats, Floats]:
    """The weights and the grounding. A Laplacian's diagonal opposes the rest of its row."""
    diagonal = matrix.diagonal()
    off_diagonal = matrix - np.diag(diagonal)
    if diagonal.sum() * off_diagonal.sum() >= 0:
        return off_diagonal, np.zeros(len(matrix))
    sign = np.sign(diagonal.sum())
    excess = sign * matrix.sum(axis=1)
    return -sign * off_diagonal, np.where(abs(excess) > _ROUNDING * abs(diagonal), excess, 0.0)
