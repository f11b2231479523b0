"""Going back from today's network, one duplication at a time."""
