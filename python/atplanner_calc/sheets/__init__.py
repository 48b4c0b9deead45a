"""Reading and changing the document, as one step of Undo."""
