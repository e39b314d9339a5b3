"""Sessions on disk: the file, its older formats, autosave and the list."""
