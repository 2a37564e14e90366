"""Instances and answers as HTML for notebooks: escaped, and short whatever their size."""

from html import escape
from typing import TYPE_CHECKING

from vrpopt.problem.validation import counted

if TYPE_CHECKING:
    from vrpopt.problem.instance import Instance


def instance_html(instance: "Instance") -> str:
    customers = counted(len(instance.customers), "customer")
    kinds = counted(len(instance.vehicle_types), "vehicle type")
    return f"<p><b>{escape(instance.name[:200])}</b>: {customers}, {kinds}</p>"
