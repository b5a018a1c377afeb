"""The dialect of `.y` files, in its 2015 and 2012 spellings. It is parsed into the same tree."""
