"""What is inside each asset: its sectors and its companies, with funds counted."""
