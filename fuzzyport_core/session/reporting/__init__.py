"""What leaves a session for people to read: tables, sentences, CSV and the report."""
