(define (domain hanoi)
  (:requirements :strips)
  (:predicates (free ?x) (on ?disk ?x) (fits ?disk ?x))
  (:action shift
    :parameters (?disk ?source ?target)
    :precondition (and (fits ?disk ?source) (fits ?disk ?target) (on ?disk ?source) (free ?disk) (free ?target))
    :effect (and (on ?disk ?target) (free ?source) (not (on ?disk ?source)) (not (free ?target)))))
