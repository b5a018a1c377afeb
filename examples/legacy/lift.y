// A goods lift, in the 2012 spelling: integers as values, no tuple brackets, and fluents without columns.
// Try: yagi run examples/legacy/lift.y

fact levels;
levels = {0, 1, 2, 10};

fluent cabin;
cabin = {1};

fluent waiting;
waiting = {0, 10};

action raise($to)
precondition:
  $to in levels and exists $at in cabin such $at < $to
effect:
  cabin = {$to};
signal:
  "Raise the cabin to " + $to
end action

action lower($to)
precondition:
  $to in levels and exists $at in cabin such $at > $to
effect:
  cabin = {$to};
signal:
  "Lower the cabin to " + $to
end action

action unload($level)
precondition:
  $level in waiting and cabin == {$level}
effect:
  waiting -= {$level};
signal:
  "Unload at " + $level
end action

exogenous-event called($level)
  waiting += {$level};
end exogenous-event

proc reach($level)
  if cabin != {$level} then
    choose
      raise($level);
    or
      lower($level);
    end choose
  end if
end proc

proc deliver()
  while exists $level in waiting do
    pick $level from waiting such
      reach($level);
      unload($level);
    end pick
  end while
end proc

// Outside a search, `choose` would guess between raising and lowering.
search
  deliver();
  reach(0);
end search
