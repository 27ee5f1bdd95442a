"""The pages and the HTTP API. Views parse, call and present."""
