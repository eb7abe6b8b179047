"""Checks a result in exact arithmetic, with no solver.

Every argument supposes a schedule whose objective is below the bound, and reaches a contradiction.
`shop` says what such a schedule must satisfy, in integers; `verdict` picks the argument.
"""
