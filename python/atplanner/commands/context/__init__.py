"""Calc as a command sees it: the channel, forms and edits."""
