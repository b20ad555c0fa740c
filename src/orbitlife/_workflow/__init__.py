"""What the workflow's jobs need besides science: logs, and telling what has really changed."""
