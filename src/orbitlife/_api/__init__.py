"""The public Python calls. The package exports them."""
