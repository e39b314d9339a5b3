"""What exactly is solved? The programme in symbols and figures, for a page, a study or LaTeX."""
