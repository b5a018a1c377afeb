"""The Python interface for hosts. What is public is what `yagi_lang` exports."""
