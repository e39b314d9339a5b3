"""Will the money last? Wishes as goals, the projection and the bad times."""
