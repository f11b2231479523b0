"""What a reader should be told about a stored result: that it is out of date, or in doubt."""
