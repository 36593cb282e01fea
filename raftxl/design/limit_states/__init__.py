"""Demand and capacity, the steel that is provided, and the result of a check."""
