"""What a solve asks in turn: what is allowed, the levels, the best compromise, and its ties."""
