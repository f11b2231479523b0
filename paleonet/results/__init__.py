"""The public classes `History` and `Ancestors`: results of the engine, each with its read model."""
