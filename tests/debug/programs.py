WORLD = """
enum Room { Hall, Lab, Shop, Yard }
fluent at[Room]
fact door[Room, Room] {[Room.Hall, Room.Lab], [Room.Hall, Room.Shop], [Room.Shop, Room.Yard], [Room.Lab, Room.Hall]}
signal moved(Room $to)
situation S0 { at = [Room.Hall]; } #situation

action go(Room $to) { #header
  poss {
    pick [$from] in at; #from
    door[$from, $to]; #door
  }
  do {
    at = [$to]; #effect
  }
  signal moved($to); #signal
}

proc reach(Room $goal) {
  while (!at[$goal]) { #while
    pick [$next] in [Room]; #pick
    go($next); #go
  }
} #arrived
"""

ONLINE = (
    WORLD
    + """
proc visit(Room $room) {
  $unused = "note"; #note
  go($room); #visit
}
proc main() {
  $n = 0; #first
  visit(Room.Lab); #lab
  visit(Room.Hall); #hall
  for [$i] in [int[1:2]] such { #for
    $n += $i; #add
  }
  $n == 3; #last
}
"""
)

SEARCH = (
    WORLD
    + """
proc main() {
  $tries = 1; #first
  search reach(Room.Yard); #search
  at[Room.Yard]; #after
}
"""
)

SENSING = """
fluent seen[int[0:9]]
sense int[0:9] level()
signal told(int[0:9] $n)
action look() {
  do {
    $n = sense level(); #sense
    seen += [$n]; #store
  }
  signal told($n);
}
proc main() {
  look(); #first
  look(); #second
  seen[_]; #last
}
"""

ENDLESS = """
fluent count[int]
situation S0 { count = [0]; }
action grow(int[1:2] $by) {
  do { pick [$n] in count; count = [$n * 2 % 1000000007 + $by]; } #grow
}
proc wander() {
  while (!count[-1]) { pick [$by] in [int[1:2]]; grow($by); }
}
proc main() {
  search wander(); #search
}
"""
