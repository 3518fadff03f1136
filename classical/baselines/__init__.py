"""The strongest classical algorithms for sliding moments: each makes the most of a memory in bits.

None of them ever errs.
"""
