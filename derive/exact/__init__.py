"""The papers' formulas in exact arithmetic, to first order in every parameter but the ranged one.

`pipeline.derive` shows the steps in order. They compute with the first-order numbers of `dual`,
whose parts lie in the function field of `field`.
"""
