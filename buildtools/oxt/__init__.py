"""What goes into the extension's file."""
