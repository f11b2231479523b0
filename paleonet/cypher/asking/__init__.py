"""What users ask of a store: named queries and their own Cypher, checked and guarded."""
