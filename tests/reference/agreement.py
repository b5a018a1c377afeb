"""Compares the engine with the reference. For a long run: `python -m tests.reference.agreement FIRST LAST`."""

import json
import sys
from collections import Counter
from itertools import islice

from tests.reference import generator, values
from tests.reference.evaluator import Reference, TooLarge
from yagi_lang import Agent, loads

MAX_ACTIONS = 6
LIMITS = {"max_states": 3_000}


def observed(result):
    """Also renders the explanation in both of its forms, neither of which may raise."""
    data = json.loads(json.dumps(result.as_json(), allow_nan=False))
    assert result or (data["reason"]["message"] and str(result.reason))
    fluents = {name: data["fluents"][name] for name in generator.FLUENTS}
    return tuple(data["actions"]), tuple(map(json.dumps, data["signals"])), json.dumps(fluents)


def expected(states):
    def fluents(state):
        return json.dumps({name: values.as_json(state.world[name]) for name in generator.FLUENTS})

    return {(state.actions, state.signals, fluents(state)) for state in states}


def online(program, seed):
    """The result of a run, unless it is longer than the reference follows."""
    run = Agent(program, seed=seed).start(**LIMITS)
    list(islice(run, MAX_ACTIONS + 1))
    return run.result


def compare(text):
    """Asserts that the two agree, and says how far they could be compared."""
    program = loads(text)
    if program._checked.errors:
        return "has errors"
    agent = Agent(program, seed=0)
    plan, first = agent.plan(**LIMITS), agent.plan(strategy="first", **LIMITS)
    every = agent.all_plans(max_actions=MAX_ACTIONS, **LIMITS)
    runs = [result for seed in range(3) if (result := online(program, seed)) is not None]
    seen = {result: observed(result) for result in (plan, first, every, *runs)}
    reference, lenient = (Reference(program._checked, MAX_ACTIONS, any_plan=any_plan) for any_plan in (False, True))
    try:
        legal, leniently_legal = expected(reference.executions()), expected(lenient.executions())
    except (TooLarge, values.RunError) as error:
        return type(error).__name__
    if any(result.status == "limit" for result in seen):
        return "TooLarge"
    assert reference.was_cut or lenient.was_cut or all(result.status != "error" for result in seen)
    for result, allowed in ((plan, legal), (first, leniently_legal), *[(run, legal) for run in runs]):
        assert not result or len(result.actions) > MAX_ACTIONS or seen[result] in allowed
    for run in runs:
        assert seen[run] in expected(reference.reached)
        assert run or reference.had_dead_end
    plans, sequences = [tuple(map(str, actions)) for actions in every.plans], {actions for actions, _, _ in legal}
    assert len(plans) == len(set(plans)) and set(plans) <= sequences
    if reference.had_tie or any(result.status == "error" for result in seen):
        return "replayed"  # which of its best results a nested search takes is the engine's affair
    assert set(plans) == sequences
    if not legal:
        assert not plan or len(plan.actions) > MAX_ACTIONS
        return "no plan"
    assert plan and plan.optimal and len(plan.actions) == min(map(len, sequences))
    assert first or lenient.had_tie
    return "same plans"


def compare_seeds(seeds):
    verdicts = Counter()
    for seed in seeds:
        text = generator.program(seed)
        try:
            verdicts[compare(text)] += 1
        except Exception as error:
            error.add_note(f"Seed {seed}:\n{text}")
            raise
    return verdicts


if __name__ == "__main__":
    print(compare_seeds(range(int(sys.argv[1]), int(sys.argv[2]))))
