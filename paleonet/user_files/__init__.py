"""The plain files that users give and get: lists of genes in, tables out, each written whole."""
