# Written by `epiproof generate`. Do not edit: generating again replaces this file.
"""The simulator's runtime. It knows no model, and is copied as it stands into every generated package."""
