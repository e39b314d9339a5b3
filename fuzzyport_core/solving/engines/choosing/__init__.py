"""Which assets to hold, where rules limit that."""
