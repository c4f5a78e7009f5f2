"""What serves the pages: questions from browsers, bounded caches, and worker processes."""
