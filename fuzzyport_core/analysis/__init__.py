"""What a user asks about a solved problem: a folder per question, named as the pages are."""
