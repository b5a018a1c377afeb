/* Copyright: nobody. */
fluent at[{"hall", "lab"}];
at = {<"hall">};

// Drives to a room.
action go($to)
precondition: not (<$to> in at);
effect:
  at = {<$to>};
signal: "drive to " + $to;
end action

go("lab");
