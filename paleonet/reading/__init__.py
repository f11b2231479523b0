"""The one way to read a result: a `Chronicle` for a history, and an `Ancestry` for the inferred ancestors.

They alone resolve a name, give the network at a moment and find modules. The named queries are their twin.
"""
