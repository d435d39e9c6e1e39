"""A result in words and figures, for the template result/view.html."""

from frontend.result.plots import result_detail
from frontend.result.verdict import verdict
from frontend.result.view import result_view

__all__ = ["result_detail", "result_view", "verdict"]
