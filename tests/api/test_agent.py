import threading

import pytest

import yagi_lang
from yagi_lang import Agent, ProgramError, load, loads

TEXT = """
enum Room { Hall, Lab, Yard, Shed }
fact door[Room, Room] { [Room.Hall, Room.Lab], [Room.Lab, Room.Yard], [Room.Shed, Room.Yard] }
fluent at[Room]
fluent seen[int[0:9]]
fluent notes[string, boolean]
signal moved(Room $to)
signal told(float $x, [Room, boolean] $pair, {[int]} $rows)
sense int[0:9] count(Room $room)
situation S0 { at = [Room.Hall]; }
situation Lost { at = [Room.Shed]; }
action go(Room $to) { poss { pick [$from] in at; door[$from, $to]; } do { at = [$to]; } signal moved($to) }
action look() { do { seen = {}; seen += [sense count(Room.Lab)]; } }
action tell() { signal told(2, [Room.Lab, at[Room.Hall]], {[1], [2]}) }
proc reach() { while (!at[Room.Yard]) { pick [$to] in [Room]; go($to); } }
proc forever() { $i = 0; while (true) { $i += 1; } }
proc main() { search reach(); }
"""
PROGRAM = loads(TEXT)
ROUTE = ["go(Room.Lab)", "go(Room.Yard)"]


@pytest.fixture
def agent():
    return Agent(PROGRAM, seed=1)


def texts(actions):
    return list(map(str, actions))


def test_every_exported_name_exists():
    assert all(getattr(yagi_lang, name).__name__ == name for name in yagi_lang.__all__)


def test_a_program_with_errors_has_diagnostics_and_makes_no_agent(tmp_path):
    path = tmp_path / "bad.yagi"
    path.write_text("proc main() {\n  fly();\n}")
    program = load(path)
    (found,) = program.diagnostics
    assert (found.file, found.line, found.column, found.code) == (str(path), 2, 3, "unknown-name")
    with pytest.raises(ProgramError, match="fly"):
        Agent(program)
    with pytest.raises(OSError):
        load(tmp_path / "missing.yagi")


def test_situations_and_settings():
    assert Agent(PROGRAM, "Lost")["at"] == {("Room.Shed",)}
    assert texts(Agent(PROGRAM, settings=["door = [_, _]"]).run().actions) == ["go(Room.Yard)"]
    with pytest.raises(LookupError, match="Did you mean `Lost`"):
        Agent(PROGRAM, "Lots")


def test_a_signal_is_sent_once_its_action_has_taken_effect(agent):
    heard, room = [], PROGRAM.enum("Room")
    agent.on_signal("moved", lambda to: heard.append((to, agent["at"])))
    assert agent.run()
    assert heard == [(room.Lab, {(room.Lab,)}), (room.Yard, {(room.Yard,)})]


def test_values_cross_as_python_values(agent):
    heard = []
    agent.on_signal("told", lambda *arguments: heard.append(arguments))
    assert [agent.run("tell()").actions[0].signal.args] == heard
    assert repr(heard[0][:2]) == repr((2.0, (PROGRAM.enum("Room").Lab, True)))
    assert heard[0][2] == {(1,), (2,)}


@pytest.mark.parametrize("value", [["Lab"], [("Room.Lab",)], {PROGRAM.enum("Room").Lab}])
def test_setting_a_fluent(agent, value):
    agent["at"] = value
    assert agent["at"] == {("Room.Lab",)}


def test_an_enum_member_in_a_string_column_is_its_text(agent):
    agent["notes"] = [(PROGRAM.enum("Room").Lab, True)]
    assert repr(set(agent["notes"])) == "{('Room.Lab', True)}"


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("at", ["Attic"], ValueError),
        ("at", "Lab", TypeError),
        ("seen", [10], ValueError),
        ("seen", [True], TypeError),
        ("seen", [1.0], TypeError),
        ("notes", [("a", 1)], TypeError),
        ("door", [("Lab",)], ValueError),
        ("go", [], LookupError),
    ],
)
def test_wrong_values_are_refused(agent, name, value, error):
    with pytest.raises(error):
        agent[name] = value


def test_senses(agent):
    assert "Nothing answers" in agent.run("look()").reason.message
    agent.on_sense("count", lambda room: len(room.name))
    assert agent.run("look()")
    agent.on_sense("count", lambda room: 10)
    assert agent.run("look()").status == "error"
    assert agent["seen"] == {(3,)}


@pytest.mark.parametrize("error", [KeyError, StopIteration, KeyboardInterrupt])
def test_a_handlers_exception_reaches_the_caller_and_leaves_a_whole_situation(agent, error):
    def fail(_):
        raise error

    agent["seen"] = [5]
    agent.on_sense("count", fail)
    agent.on_signal("moved", fail)
    for entry in ("look()", "main()"):
        with pytest.raises(error):
            agent.run(entry)
    assert (agent["seen"], agent["at"]) == ({(5,)}, {("Room.Lab",)})
    assert agent.run("tell()")


def test_a_handler_cannot_start_a_run_and_a_sense_cannot_set_a_fluent(agent):
    agent.on_signal("moved", lambda _: agent.run())
    agent.on_sense("count", lambda _: agent.__setitem__("seen", []))
    for entry in ("main()", "look()"):
        with pytest.raises(RuntimeError, match="handler"):
            agent.run(entry)


def test_planning_changes_nothing_and_calls_no_handler(agent):
    agent.on_signal("moved", pytest.fail)
    result = agent.plan()
    assert (texts(result.actions), result.cost, result.optimal) == (ROUTE, 2, True)
    assert list(map(texts, agent.all_plans(max_actions=5).plans)) == [ROUTE]
    assert agent["at"] == {("Room.Hall",)}


def test_stepping_with_a_plan_in_between(agent):
    run = agent.start()
    assert (str(run.step()), run.result) == (ROUTE[0], None)
    assert texts(agent.plan().actions) == texts(run) == ROUTE[1:]
    assert run.step() is None
    assert texts(run.result.actions) == ROUTE


def test_a_new_run_ends_the_one_before(agent):
    run = agent.start()
    run.step()
    assert agent.run("tell()")
    assert run.step() is None


def test_setting_a_fluent_or_a_fact_in_mid_plan_plans_again(agent):
    run = agent.start()
    run.step()
    agent["at"] = ["Hall"]
    assert str(run.step()) == ROUTE[0]
    agent["door"] = [("Lab", "Shed"), ("Shed", "Yard")]
    assert texts(run) == ["go(Room.Shed)", "go(Room.Yard)"]


def test_cancelling_from_a_handler(agent):
    agent.on_signal("moved", lambda _: agent.cancel())
    result = agent.run()
    assert (result.status, texts(result.actions)) == ("cancelled", ROUTE[:1])
    assert agent.run("tell()")


def test_cancelling_from_another_thread(agent):
    run = agent.start("forever()")
    threading.Timer(0.02, agent.cancel).start()
    assert run.step() is None
    assert run.result.status == "cancelled"


def test_cancelling_during_a_handlers_plan_ends_the_run_too(agent):
    agent.on_signal("moved", lambda _: agent.plan("forever()", progress=lambda *_: agent.cancel()))
    assert texts(agent.run().actions) == ROUTE[:1]


@pytest.mark.parametrize("options", [{"strategy": "best"}, {"timeout": 0}, {"max_states": -1}, {"max_actions": -1}])
def test_wrong_options_are_refused(agent, options):
    with pytest.raises(ValueError):
        agent.all_plans(**{"max_actions": 1} | options)


def test_a_path_is_no_program_and_an_agent_no_list(agent):
    with pytest.raises(TypeError, match="`load` or `loads`"):
        Agent("robot.yagi")
    with pytest.raises(TypeError, match="name of a fluent or fact, found int"):
        list(agent)
