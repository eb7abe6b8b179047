"""What people read: terminal views, pages and figures."""
