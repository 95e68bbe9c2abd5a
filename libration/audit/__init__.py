"""Printed numbers beside derived ones: a claims file -> checked claims -> findings."""

from libration.audit.comparing import audit, has_claims
from libration.audit.findings import Audit, Finding, Paper

__all__ = ["Audit", "Finding", "Paper", "audit", "has_claims"]
