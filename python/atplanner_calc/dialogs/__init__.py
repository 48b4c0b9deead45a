"""The dialogs. Their frames are the .xdl files in the folder dialogs of the extension."""
