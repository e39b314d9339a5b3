"""What stands between a request and the pages: the key, the login, and the start."""
