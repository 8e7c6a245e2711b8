"""Campaigns, their stored results, and the report."""
