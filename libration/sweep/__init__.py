"""Sweeps: a grid or a table -> blocks of points -> results, here or on Dask -> one file."""

from libration.sweep.dataset import to_xarray
from libration.sweep.run import Summary, sweep

__all__ = ["Summary", "sweep", "to_xarray"]
