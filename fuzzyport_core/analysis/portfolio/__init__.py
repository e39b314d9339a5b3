"""What should I hold? The answer and today's portfolio, in plain words."""
