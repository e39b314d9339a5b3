"""What a control does. Each edit changes the one answer that it names, and gives the new setup."""
