"""Test somebody else's implementation: proven tables, checks of results, audits and correct rounding."""

from mpclassical.oracle.auditing.audit import audit
from mpclassical.oracle.checking import check
from mpclassical.oracle.rounding import rounded
from mpclassical.oracle.tables import table

__all__ = ["audit", "check", "rounded", "table"]
