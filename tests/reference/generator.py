"""Seeded random programs, small and mostly clean. None loops for ever without acting.

A type is one of `SCALARS`, "pair", or a tuple of columns for a set. To add a construct, add a weighted option.
"""

from contextlib import contextmanager
from random import Random

SCALARS = ("int", "int", "boolean", "E", "float", "string")
RELATIONS = {
    "flag": ([], ()),
    "n": (["int[0:3]"], ("int",)),
    "signed": (["int[-2:4]"], ("int",)),
    "wide": (["int"], ("int",)),
    "grid": (["int[0:3]", "int[1:3]"], ("int", "int")),
    "large": (["int[0:600]", "int[0:3]"], ("int", "int")),
    "at": (["int[0:3]", "E"], ("int", "E")),
    "marks": (["E", "boolean"], ("E", "boolean")),
    "names": (["string", "boolean"], ("string", "boolean")),
    "link": (["int[0:3]", "E"], ("int", "E")),
}
FLUENTS = [name for name in RELATIONS if name != "link"]
UNLISTED = {"int", "string", "int[0:600]"}
SETS = [("int",), ("int", "int"), ("int", "E"), ("E", "boolean")]
DECLARED = {"int": "int[0:3]", "pair": "[int[0:3], E]", ("int",): "{[int[0:3]]}"}
PARAMETERS = (*SCALARS, "pair", ("int",))
LITERALS = {
    "int": ["0", "1", "1", "2", "2", "3"],
    "boolean": ["true", "false"],
    "E": ["E.A", "E.B", "E.C"],
    "float": ["0.5", "2.0", "1.25", "3"],
    "string": ['"a"', '"b"', '""', '"v1 \\" {c}"'],
}


def program(seed):
    return _Generator(Random(seed)).program()


class _Generator:
    def __init__(self, random):
        self.random, self.pick = random, random.choice
        self.variables, self.fixed = {}, set()  # fixed variables are not assigned to
        self.routines, self.count, self.place = {}, 0, "do"

    def chance(self, probability):
        return self.random.random() < probability

    def one_of(self, *options):
        return self.random.choices([make for _, make in options], [weight for weight, _ in options])[0]()

    def several(self, make, least, most, separator=", "):
        return separator.join(make() for _ in range(self.random.randint(least, most)))

    def declare(self, type_):
        self.count += 1
        self.variables[f"$v{self.count}"] = type_
        return f"$v{self.count}"

    def named(self, type_):
        return [name for name, its in self.variables.items() if its == type_]

    @contextmanager
    def scope(self, place=None):
        before = dict(self.variables), set(self.fixed), self.place
        self.fixed |= set(self.variables) if place == "condition" else set()
        self.place = place or self.place
        yield
        self.variables, self.fixed, self.place = before

    # Declarations

    def program(self):
        lines = ["enum E { A, B, C }", "fact link[int[0:3], E] { [0, E.B], [1, _], [3, E.A] }"]
        lines += [f"fluent spare{index}[]" for index in range(self.pick([0, 0, 20]))]
        lines += [f"fluent {name}[{', '.join(RELATIONS[name][0])}]" for name in FLUENTS]
        lines.append(f"situation S0 {{ {' '.join(map(self.initial, FLUENTS))} }}")
        lines += [self.action(f"act{index}") for index in range(3)]
        lines += [self.procedure(f"proc{index}") for index in range(2)]
        self.place = "procedure"
        return "\n".join([*lines, f"proc main() {{ {self.statements(2, 3)} {self.call()}; }}"])

    def initial(self, name):
        def item(column, type_):
            return self.pick(LITERALS[type_][column == "int[1:3]" :])

        rows = self.several(lambda: f"[{', '.join(map(item, *RELATIONS[name]))}]", 1, 3)
        return f"{name} = {{{rows}}};"

    def heading(self, name, types):
        return f"{name}({', '.join(f'{DECLARED.get(type_, type_)} {self.declare(type_)}' for type_ in types)})"

    def action(self, name):
        types, sent = (self.random.choices(PARAMETERS, k=self.random.randint(0, 2)) for _ in range(2))
        with self.scope():
            signal = f"signal {self.heading(name + 'Done', sent)}"
        with self.scope("poss"):
            heading = self.heading(name, types)
            poss = self.one_of(
                (2, str), (1, lambda: f"poss ({self.likely(1)})"), (3, lambda: f"poss {{ {self.statements(1, 2)} }}")
            )
            self.place = "do"
            effect = f"do {{ {self.statements(2, 3)} }}"
            emit = f"signal {name}Done({', '.join(self.value(type_, 1) for type_ in sent)})" * self.chance(0.8)
        self.routines[name] = types
        return f"{signal}\naction {heading} {{\n  {poss}\n  {effect}\n  {emit}\n}}"

    def procedure(self, name):
        types = ["int", *self.random.choices(PARAMETERS, k=self.random.randint(0, 1))]
        with self.scope("procedure"):
            heading = self.heading(name, types)
            depth, *others = self.variables
            self.fixed.add(depth)
            body = self.statements(2, 2)
            if self.chance(0.4):
                again = f"{self.pick(['', '', 'search '])}{name}({', '.join([f'{depth} - 1', *others])});"
                body += f" if ({depth} > 0) {{ {again} }} {self.statement(1) * self.chance(0.5)}"
        self.routines[name] = types
        return f"proc {heading} {{ {body} }}"

    # Statements

    def statements(self, depth, most):
        return self.several(lambda: self.statement(depth), 1, most, " ")

    def block(self, depth, place=None):
        with self.scope(place):
            return f"{{ {self.statements(depth - 1, 2)} }}"

    def statement(self, depth):
        nests, acts = depth > 0, self.place == "procedure"
        return self.one_of(
            (1, lambda: f"{self.likely(depth)};"),
            (3, lambda: self.definition(depth)),
            (3, lambda: self.assignment(depth)),
            (3, lambda: self.choice(depth)),
            (8 * (self.place == "do"), lambda: self.set_update(name := self.pick(FLUENTS), *RELATIONS[name])),
            (6 * acts, lambda: f"{self.call()};"),
            (1 * acts, lambda: f"search {self.call()};"),
            (3 * acts * nests, lambda: "choose " + self.several(lambda: self.block(depth), 2, 3, " or ")),
            (3 * nests, lambda: self.conditional(depth)),
            (2 * nests, lambda: self.for_loop(depth)),
            (1 * nests, lambda: self.counting_loop(depth)),
            (1 * nests, lambda: self.late_definition(depth)),
            (0.5 * acts * nests, lambda: f"while ({self.boolean(0)}) {{ {self.call('act')}; }}"),
        )

    def call(self, prefix=""):
        name = self.pick([name for name in self.routines if name.startswith(prefix)])
        return f"{name}({', '.join(self.value(type_, self.pick([0, 0, 1])) for type_ in self.routines[name])})"

    def definition(self, depth):
        type_ = self.pick([*SCALARS, "pair", *SETS])
        value = self.value(type_, depth)
        if type_ == "pair" and self.chance(0.5):
            return f"[{self.declare('int')}, {self.pick([self.declare, lambda _: '_'])('E')}] = {value};"
        return f"{self.declare(type_)} = {value};"

    def late_definition(self, depth):
        type_ = self.pick(SCALARS)
        test, first, second = self.boolean(depth - 1), self.value(type_, 1), self.value(type_, 1)
        name = self.declare(type_)
        if type_ == "int" and self.chance(0.5):
            return f"{name}; pick [{name}] in n;"
        return f"{name}; if ({test}) {{ {name} = {first}; }} else {{ {name} = {second}; }}"

    def assignment(self, depth):
        if not (names := [name for name in self.variables if name not in self.fixed]):
            return self.definition(depth)
        name = self.pick(names)
        type_ = self.variables[name]
        if type_ in SETS and self.chance(0.8):
            return self.set_update(name, ["int"] * len(type_), type_, ["+=", "-=", "&="])
        numeric = ["+=", "-=", "*=", "/=", "%="]
        signs = {"int": numeric, "float": numeric, "boolean": ["&=", "|="], "string": ["+="]}.get(type_, [])
        sign = self.pick(["=", *signs])
        return f"{name} {sign} {self.divisor() if sign in ('/=', '%=') else self.value(type_, depth)};"

    def set_update(self, name, columns, types, signs=("=", "+=", "+=", "-=", "&=")):
        sign = self.pick(signs)
        wild = [sign == "-=" or column not in UNLISTED for column in columns]
        operand = self.one_of(
            (4, lambda: self.row(types, 1, wild)),
            (1, lambda: f"{{{self.several(lambda: self.row(types, 1, wild), 0, 2)}}}"),
            (2, lambda: self.set(types, 1)),
            (2 * (types == ("int", "E")), lambda: self.value("pair", 0)),
        )
        return f"{name} {sign} {operand};"

    def conditional(self, depth):
        arms = self.several(lambda: f"if ({self.boolean(depth)}) {self.block(depth)}", 1, 2, " else ")
        return arms + f" else {self.block(depth)}" * self.chance(0.5)

    def for_loop(self, depth):
        with self.scope():
            return f"for {self.matching()} such {self.block(depth)}"

    def counting_loop(self, depth):
        name = self.declare("int")
        self.fixed.add(name)
        with self.scope():
            return f"{name} = 0; while ({name} < 2) {{ {self.statements(depth - 1, 2)} {name} += 1; }}"

    def choice(self, depth):
        return f"pick {self.matching()}{f' such {self.condition(depth, self.likely)}' * self.chance(0.3)};"

    def matching(self):
        """A pattern and its source. The pattern's new variables stay in scope."""
        types = self.pick(SETS * 2 + [("string", "boolean")])
        domain = f"[{', '.join('int[1:2]' if type_ == 'int' else type_ for type_ in types)}]"
        source = domain if "string" not in types and self.chance(0.25) else self.set(types, 1)

        def item(type_):
            return self.one_of((6, lambda: self.declare(type_)), (1, lambda: "_"), (1, lambda: self.value(type_, 0)))

        return f"[{', '.join(map(item, types))}] in {source}"

    # Expressions

    def condition(self, depth, expression):
        return self.block(depth, "condition") if depth > 0 and self.chance(0.4) else expression(depth - 1)

    def likely(self, depth):
        return f"({self.boolean(depth)} || {self.boolean(depth - 1)})"

    def value(self, type_, depth):
        if isinstance(type_, tuple):
            return self.set(type_, depth)
        if self.named(type_) and self.chance(0.7 if depth <= 0 else 0.3):
            return self.pick(self.named(type_))
        if type_ == "pair":
            return self.row(("int", "E"), depth)
        if depth <= 0 or type_ == "E":
            return self.pick(LITERALS[type_])
        if type_ == "string":
            return f"({self.value('string', depth - 1)} + {self.value(self.pick(SCALARS), depth - 1)})"
        return self.boolean(depth) if type_ == "boolean" else self.number(type_, depth - 1)

    def divisor(self):
        return self.value("int", 0) if self.chance(0.1) else self.pick(["2", "3", "-2"])

    def number(self, type_, depth):
        def term():
            sign = self.pick("++-*/%")
            return f"{sign} {self.divisor() if sign in '/%' else self.value(type_, depth)}"

        def chain():
            return f"({self.value(type_, depth)} {self.several(term, 1, self.pick([1, 1, 6]), ' ')})"

        return self.one_of(
            (2, chain),
            (0.3, lambda: f"(-{self.value(type_, depth)})"),
            (0.1, lambda: f"({self.value(type_, depth)} * 0x3fffffffffffffff % 3)"),
            (3, lambda: f"(int[1:3] {self.pick([chain, lambda: self.value('float', depth)])()})"),
            (2, lambda: self.value(type_, 0)),
        )

    def row(self, types, depth, wild=()):
        wild = wild or [False] * len(types)
        items = ["_" if w and self.chance(0.25) else self.value(t, depth) for t, w in zip(types, wild, strict=True)]
        return f"[{', '.join(items)}]"

    def stored_sets(self, types):
        return [name for name, (_, its) in RELATIONS.items() if its == types] + self.named(types) * 2

    def set(self, types, depth):
        listed = [name for name, (columns, its) in RELATIONS.items() if its == types and UNLISTED.isdisjoint(columns)]
        domain = ", ".join(DECLARED.get(type_, type_) for type_ in types)
        wild = [type_ != "string" for type_ in types]
        return self.one_of(
            (6, lambda: self.pick(self.stored_sets(types))),
            (0.15, lambda: "{}"),
            (bool(listed), lambda: f"(!{self.pick(listed)})"),
            (1, lambda: f"{{{self.several(lambda: self.row(types, depth - 1), 1, 3)}}}"),
            (1, lambda: f"{{[{domain}] | {self.several(lambda: self.row(types, depth - 1, wild), 0, 2)}}}"),
        )

    def boolean(self, depth):
        def membership():
            types = self.pick(list(RELATIONS.values()))[1]
            return self.pick(self.stored_sets(types)) + self.row(types, depth - 1, [True] * len(types))

        def comparison():
            type_ = self.pick([*SCALARS, "int", "pair", *SETS[:3]])
            sign = self.pick(["==", "!=", *["<", "<=", ">", ">="] * (type_ in ("int", "float"))])
            return f"({self.value(type_, depth - 1)} {sign} {self.value(type_, depth - 1)})"

        def quantifier():
            with self.scope():
                return f"({self.pick(['exists', 'for'])} {self.matching()} such {self.condition(depth, self.boolean)})"

        def logic():
            return f"({self.several(lambda: self.boolean(depth - 1), 2, 3, self.pick([' && ', ' || ', ' -> ']))})"

        nests = depth > 0
        return self.one_of(
            (3, membership),
            (3, comparison),
            (2 * nests, quantifier),
            (2 * nests, logic),
            (nests, lambda: f"(!{self.boolean(depth - 1)})"),
        )
