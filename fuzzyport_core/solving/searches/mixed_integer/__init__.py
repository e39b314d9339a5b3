"""Which assets to hold, under rules on holdings."""
