"""What do I buy? From target weights to the trades that an account can really make."""
