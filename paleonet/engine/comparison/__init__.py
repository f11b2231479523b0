"""Histories side by side: their overlap at ancestors, their agreement on order, and communities."""
