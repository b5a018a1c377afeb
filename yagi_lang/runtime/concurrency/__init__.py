"""Concurrent processes, interrupts and events, after ConGolog's Trans and Final."""
