"""What each example of planning claims in its opening comment."""

from pathlib import Path

from yagi_lang import Agent, load

EXAMPLES = Path(__file__).parents[1] / "examples"


def plan(name, entry="main()", **options):
    return Agent(load(EXAMPLES / f"{name}.yagi")).plan(entry, **options)


def test_the_puzzle_takes_31_legal_moves():
    board = [8, 6, 7, 2, 5, 4, 3, 0, 1]
    actions = plan("puzzle").actions
    for action in actions:
        tile, gap = board.index(action.args[0]), board.index(0)
        assert abs(tile // 3 - gap // 3) + abs(tile % 3 - gap % 3) == 1
        board[tile], board[gap] = 0, board[tile]
    assert (len(actions), board) == (31, [1, 2, 3, 4, 5, 6, 7, 8, 0])


def test_control_rules_bring_the_logistics_problem_within_a_limit():
    assert plan("logistics", max_states=500).status == "success"
    assert plan("logistics", "blindly()", max_states=500).status == "limit"


def test_a_preference_changes_the_plan():
    assert [action.args[0] for action in plan("scenic", "hurry()").actions] == ["Place.Highway", "Place.Campus"]
    assert [action.args[0] for action in plan("scenic").actions] == ["Place.Lake", "Place.Campus"]


def test_the_woodwork_is_done_while_the_furnace_burns():
    actions = list(map(str, plan("crafting").actions))
    before = actions[: actions.index("craft(Item.Stick)")]
    assert before.count("smelt()") == before.count("collect()") + 1
