"""What the investor holds, and how it divides into money to allocate and money outside."""
