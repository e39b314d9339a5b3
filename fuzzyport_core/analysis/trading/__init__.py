"""From target weights to the buys and sells that an account can really make."""
