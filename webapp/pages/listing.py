from collections.abc import Mapping, Sequence
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

PAGE_SIZE = 25
MOST_SEARCH_WORDS = 10


def listing(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    search: Sequence[str],
    sorts: Mapping[str, Any],
    default: str = "-created",
) -> dict[str, Any]:
    """A list page's context, by `?q=`, `?sort=` and `?page=`. Every word must be found.

    `sorts` maps each key to a field or an expression. "created" is always one.
    """
    words = request.GET.get("q", "").replace("\0", "").split()
    for word in words[:MOST_SEARCH_WORDS]:
        matches = [(f"{field}__icontains", word) for field in search]
        rows = rows.filter(Q(*matches, _connector=Q.OR))
    sorts = {"created": "created_at", **sorts}
    sort = request.GET.get("sort", "")
    if sort.removeprefix("-") not in sorts:
        sort = default
    key = sorts[sort.removeprefix("-")]
    key = F(key) if isinstance(key, str) else key
    rows = rows.order_by(key.desc() if sort.startswith("-") else key.asc(), "-created_at", "pk")
    return {
        "page_obj": Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page")),
        "sort": sort,
        "is_filtered": bool(words or request.GET.get("status")),
    }
