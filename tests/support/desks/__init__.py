"""Workbooks to run commands on, and a volunteer who does so at random."""
