"""Text in any script: direction, fonts, shaping and lines, for PDFs and for pictures."""
