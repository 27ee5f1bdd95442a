"""Reading pages in the background: the queue in the database, and the processes that work it."""
