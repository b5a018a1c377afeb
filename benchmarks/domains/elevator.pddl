; As in the program, the cabin travels only to floors that have called.
(define (domain elevator)
  (:requirements :strips)
  (:predicates (cabin ?f) (calls ?f) (answered ?f) (other ?a ?b) (shut) (opened) (cleared))
  (:action travel
    :parameters (?source ?target)
    :precondition (and (other ?source ?target) (shut) (cabin ?source) (calls ?target))
    :effect (and (cabin ?target) (not (cabin ?source))))
  (:action open-doors
    :parameters (?f)
    :precondition (and (shut) (cabin ?f) (calls ?f))
    :effect (and (opened) (not (shut))))
  (:action clear-call
    :parameters (?f)
    :precondition (and (opened) (cabin ?f) (calls ?f))
    :effect (and (cleared) (answered ?f) (not (opened)) (not (calls ?f))))
  (:action shut-doors
    :parameters ()
    :precondition (cleared)
    :effect (and (shut) (not (cleared)))))
