"""A network as a square matrix: adjacency, or a Laplacian of either sign."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from solver.arrays import Floats
from solver.formats.limits import Limits
from solver.formats.networks.columns import node_name
from solver.formats.networks.graph import plain_network
from solver.formats.tables.cells import is_missing, is_number
from solver.formats.tables.table import Row, Table
from solver.network import Network

_ROUNDING = 1e-4  # of a diagonal entry: a row sum below this is only rounded digits


def is_matrix(table: Table) -> bool:
    return _layout(table) is not None


def _layout(table: Table) -> tuple[Row | None, bool] | None:
    """The row of names, if any, and whether each row starts with its name."""
    head = [row for row in table.head if not row.is_comment and any(row.cells[1:])]
    if len(head) < 2:
        return None
    first, second, width = head[0], head[1], len(head[1].cells)
    if not all(is_number(cell) or is_missing(cell) for cell in second.cells[1:]):
        return None
    count = sum(1 for _ in zip(range(width + 2), _rows(table), strict=False))
    if first.cells[-(width - 1) :][:1] == second.cells[:1] and count == width:
        row_names = [row.cells[0] for row in head[1:]]
        if row_names == first.cells[-(width - 1) :][: len(row_names)] and len(set(row_names)) > 1:
            return first, True
    is_numeric = all(map(is_number, first.cells))
    if count == width + 1 and len(set(first.cells)) == width and _is_symmetric(head[1:]):
        return (first, False) if width > 3 or _is_hollow(head[1:]) else None
    if count == width and is_numeric and (width > 3 or _is_symmetric(head) or _is_hollow(head)):
        return None, False
    return None


def _is_symmetric(rows: list[Row]) -> bool:
    size = min(len(rows), 6)
    return all(rows[i].cell(j) == rows[j].cell(i) for i in range(size) for j in range(i))


def _is_hollow(rows: list[Row]) -> bool:
    """Whether the diagonal is an adjacency matrix's, or the signs a Laplacian's."""
    has_signs = any(cell.startswith("-") for row in rows for cell in row.cells)
    return has_signs or not any(row.cell(at).strip("0.,") for at, row in enumerate(rows))


def _rows(table: Table) -> Iterator[Row]:
    return (row for row in table.rows() if len(row.cells) > 1)


def read_matrix(table: Table, limits: Limits) -> Network:
    header, has_row_names = _layout(table) or (None, False)
    rows = (row for row in _rows(table) if header is None or row.line > header.line)
    first = next(rows)
    size = len(first.cells) - has_row_names
    limits.check_nodes(size, table.file.name)
    limits.check_values(size * size, table.file.name)
    names = list(map(node_name, header.cells[-size:] if header else map(str, range(1, size + 1))))
    if len(set(names)) != size or not all(names):
        raise table.file.error("The nodes' names are not all different.", line=first.line - 1)
    matrix, lines = np.zeros((size, size)), []
    for entries, row in zip(matrix, chain([first], rows), strict=False):
        if len(row.cells) != len(first.cells):
            raise table.file.error(f"This row does not have {size} entries.", line=row.line)
        entries[:] = [table.number(row, at + has_row_names, names[at]) for at in range(size)]
        lines.append(row.line)
    weights, grounding = _split(_symmetric(table, np.nan_to_num(matrix), names, lines))
    edges = [
        (names[i], names[j], float(weights[i, j])) for i, j in np.argwhere(np.triu(weights, 1))
    ]
    network = plain_network(table.file, edges, limits, names)
    warnings = (f"{table.file.name}: the matrix names no nodes, so they are numbered from 1.",)
    return replace(
        network,
        grounding=grounding[np.argsort(network.indices(names))],
        warnings=network.warnings + warnings * (header is None),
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
