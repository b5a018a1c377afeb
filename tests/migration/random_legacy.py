"""Small random legacy programs that end. Most of them check, and many have statements that fail."""

import re
from random import Random

LISTS = [
    ["a", "b", "c"],
    ["b", "c", "do", "C-1", "C_1"],
    ["1", "2", "3"],
    ["-1", "2", "10"],
    ["007", "7", "10", "x"],
    ["9", "10", "1a"],
    ["true", "false"],
]
NAMES = ["$x", "$y", "$z", "$1"]


class Generator:
    def __init__(self, seed):
        self.random = Random(seed)
        self.lists = self.random.sample(LISTS, 2)
        self.words = [word for words in self.lists for word in words]
        self.fluents = {
            name: [self.random.choice([*self.lists * 5, None]) for _ in range(width)]
            for name, width in [("f", 1), ("int", 1), ("g", 2), ("size", 2)]
        }
        self.routines, self.senses, self.events, self.searching = [], {}, [], False

    def chance(self, probability):
        return self.random.random() < probability

    def literal(self, words=None):
        return f'"{self.random.choice(words or self.words)}"'

    def value(self, known, words=None):
        if known and self.chance(0.02):
            return f"{self.random.choice(known)} + {self.literal()}"
        return self.random.choice(known) if known and self.chance(0.6) else self.literal(words)

    def row(self, fluent, known, wild=0.15):
        items = ["_" if words and self.chance(wild) else self.value(known, words) for words in self.fluents[fluent]]
        return f"<{', '.join(items)}>"

    def set(self, fluent, known):
        rows = "{" + ", ".join(self.row(fluent, known) for _ in range(self.random.choice([0, 1, 1, 1, 2, 3]))) + "}"
        twin = self.random.choice([n for n, own in self.fluents.items() if len(own) == len(self.fluents[fluent])])
        return self.random.choice([rows, rows, rows, rows, twin, f"{fluent} + {rows}", f"{fluent} - {twin}"])

    def match(self, known, word):
        fluent = self.random.choice(list(self.fluents))
        items = [self.random.choice([*NAMES, *NAMES, "_", self.literal(words)]) for words in self.fluents[fluent]]
        return f"<{', '.join(items)}> {word} {fluent}", known + [item for item in items if item[0] == "$"]

    def formula(self, known, depth=2):
        fluent, order = self.random.choice(list(self.fluents)), self.random.choice(["==", "!=", "<", "<=", ">", ">="])
        match self.random.randrange(6 if depth else 3):
            case 0:
                return f"{self.row(fluent, known)} in {fluent}"
            case 1:
                return f"{self.value(known)} {order} {self.value(known)}"
            case 2:
                return f"{fluent} {order} {self.set(fluent, known)}"
            case 3:
                return f"not ({self.formula(known, depth - 1)})"
            case 4:
                operator = self.random.choice(["and", "or", "implies"])
                return f"(({self.formula(known, depth - 1)}) {operator} ({self.formula(known, depth - 1)}))"
        head, inner = self.match(known, "in")
        return f"{self.random.choice(['exists', 'all'])} {head} such ({self.formula(inner, depth - 1)})"

    def block(self, known, depth, *, calls):
        known = list(known)
        return "\n".join(self.statement(known, depth, calls=calls) for _ in range(self.random.randint(1, 3)))

    def statement(self, known, depth, *, calls):
        def block(inner=known):
            return self.block(inner, depth - 1, calls=calls)

        fluent = self.random.choice(list(self.fluents))
        match self.random.randrange(12 if depth else 6):
            case 0 | 1 | 2 if calls:
                name, arity = self.random.choice([r for r in self.routines if not (self.searching and r[0] == "ask")])
                return f"{name}({', '.join(self.value(known) for _ in range(arity))});"
            case 3:
                name, value = self.random.choice(["$u", "$u", "$v", *known]), self.value(known)
                known.append(name)
                return f"{name} = {value};"
            case 4 if self.chance(0.2):
                return f"test {self.formula(known)};"
            case 6:
                return f"if ({self.formula(known)}) then {block()} else {block()} end if"
            case 7:
                head, inner = self.match(known, "in")
                return f"foreach {head} do {block(inner)} end for"
            case 8:
                head, inner = self.match(known, "from")
                return f"pick {head} such {block(inner)} end pick"
            case 9:
                return f"choose {block()} or {block()} end choose"
            case 10 if calls and not self.searching:
                self.searching = True
                body, self.searching = block(), False
                return f"search {body} end search"
            case 11:
                values = self.value(known), self.value(known)
                known.append("$w")
                return f"if ({self.formula(known[:-1])}) then $w = {values[0]}; else $w = {values[1]}; end if"
        return f"{fluent} {self.random.choice(['=', '+=', '+=', '-='])} {self.set(fluent, known)};"

    def action(self, name, arity, external=()):
        known = NAMES[:arity]
        self.routines.append((name, arity))
        heading = f"action {name}({', '.join(known)})" + f" external ({', '.join(external)})" * bool(external)
        precondition = f"precondition: {self.formula(known)};" * self.chance(0.3)
        text = " + ".join([*known, f'" {name}"'])
        effects = self.block([*known, *external], 1, calls=False)
        return f"{heading}\n{precondition}\neffect: {effects}\nsignal: {text};\nend action"

    def program(self):
        lines = []
        for name, columns in self.fluents.items():
            lists = ["{" + ", ".join(f'"{word}"' for word in words) + "}" if words else "String" for words in columns]
            lines.append(f"fluent {name}{''.join(f'[{column}]' for column in lists)};")
            lines.append(f"{name} = {{{', '.join(self.row(name, [], 0.3) for _ in range(3))}}};")
        lines += ["action say($x) signal: $x; end action", self.action("f", 1), self.action("f", 2)]
        self.routines += [("say", 1)] * 2
        self.searching = True  # a procedure may be searched, so it does not sense
        lines.append(f"proc poss($y) {self.block(['$y'], 2, calls=True)} end proc")
        self.routines.append(("poss", 1))
        self.searching = False
        lines.append(self.action("ask", 1, ["$e"]))
        self.senses["ask"] = self.random.choices([*self.words, "new"], k=5)
        lines.append(f"exogenous-event tell($x, $y) {self.block(NAMES[:2], 1, calls=False)} end exogenous-event")
        self.events = [f"0:tell({self.literal()}, {self.literal([*self.words, 'new'])})" for _ in range(2)]
        known = ["$top"]
        lines.append(f"say({self.literal()}); $top = {self.literal()};")
        lines += [self.statement(known, 2, calls=True) for _ in range(5)]
        lines += ["foreach <$p> in f do say($p); end for", 'foreach <$p, $q> in g do say($p + " " + $q); end for']
        return self.commented("\n".join(lines))

    def commented(self, text):
        """With numbered comments between any two words."""
        forms = [" // note{}.\n", " /* note{}. */ ", "\n\n/* more\n note{}. */\n"]
        return re.sub(
            r'(?<!end)\s(?![a-z]*"[; ])',
            lambda space: self.random.choice(forms).format(space.start()) if self.chance(0.05) else space[0],
            text,
        )
