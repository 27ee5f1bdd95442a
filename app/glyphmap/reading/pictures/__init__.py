"""Read photographs and scans: which way up a page is, and what on it is writing."""
