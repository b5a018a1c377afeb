"""Two agents in one thread, each one's signals being the other's events. Run it with `python team.py`."""

from functools import partial
from pathlib import Path

import yagi_lang

HERE = Path(__file__).parent
ORE = {"Crater", "Gully"}


def main() -> None:
    scout = yagi_lang.Agent(yagi_lang.load(HERE / "scout.yagi"), seed=1)
    rover = yagi_lang.Agent(yagi_lang.load(HERE / "rover.yagi"), seed=1)
    scout.on_sense("glitters", lambda site: site.name in ORE)
    scout.on_signal("found", partial(rover.post, "found"))
    rover.on_signal("sampled", partial(scout.post, "sampled"))
    scout.open_events()
    rover.open_events()

    runs = {"scout": scout.start(), "rover": rover.start()}
    while runs["rover"].result is None:
        for name, run in runs.items():
            if action := run.step(timeout=0):  # one that waits lets the other go on
                print(name, "hears" if action.is_event else "does ", action)
        if runs["scout"].result is not None:
            rover.close_events()  # no call will come any more, so its `whenever` ends
    print("Samples:", ", ".join(sorted(site.name for (site,) in rover["samples"])))


if __name__ == "__main__":
    main()
