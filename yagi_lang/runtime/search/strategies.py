from yagi_lang.runtime.search.first import first
from yagi_lang.runtime.search.searcher import Strategy
from yagi_lang.runtime.search.shortest import shortest

STRATEGIES: dict[str, Strategy] = {"shortest": shortest, "first": first}
