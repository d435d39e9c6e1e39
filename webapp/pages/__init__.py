"""What the pages of every app share: lists, downloads and form errors."""
