"""Order statistics over sliding windows."""
