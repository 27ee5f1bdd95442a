"""A searchable PDF: the pages as they looked, with their words lying invisibly on the ink."""
