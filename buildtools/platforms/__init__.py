"""Run the product where volunteers do: on Windows' Python, and on the newest LibreOffice.

Both live in a Debian of their own under `.env`. `here.py` is for a real Windows or Mac.
The files named `*_run.py` run on the platform itself.
"""
