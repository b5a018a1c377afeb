"""One legacy program for all that runs programs. Marks name its lines."""

ROBOT = """\
fluent at[{"hall", "lab", "dock"}];
fact door[{"hall", "lab", "dock"}][{"hall", "lab", "dock"}];
fluent seen[String];
fluent calls[String];
at = {<"hall">};
door = {<"hall", "lab">, <"lab", "dock">};
action go($to)
precondition: exists <$from> in at such <$from, $to> in door; //#poss
effect: at = {<$to>}; //#effect
signal: "to " + $to; //#signal
end action
action look() external ($thing) //#external
effect: seen += {<$thing>}; //#see
signal: "look"; //#look
end action
exogenous-event call($who)
  calls += {<$who>}; //#event
end exogenous-event
proc roam()
  pick <$from, $to> from door such //#pick
    seen += {<$from>}; //#note
    go($to); //#go
  end pick
end proc //#end
proc wait()
  while calls == {} do test true; end while
end proc
"""
TOUR = (
    ROBOT
    + """\
go("lab"); //#first
$home = "hall"; //#home
go($home); //#fails
look(); //#looks
search roam(); end search //#search
at; //#show
"""
)
