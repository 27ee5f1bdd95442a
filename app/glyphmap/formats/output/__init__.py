"""What a reading is written as."""
