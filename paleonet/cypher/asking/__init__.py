"""The texts of the named queries, and the guard on the Cypher of a browser."""
