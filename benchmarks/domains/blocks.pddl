(define (domain blocks)
  (:requirements :strips)
  (:predicates (free ?b) (rests ?b ?below) (tabled ?b) (other ?a ?b))
  (:action to-table
    :parameters (?b ?below)
    :precondition (and (free ?b) (rests ?b ?below))
    :effect (and (tabled ?b) (free ?below) (not (rests ?b ?below))))
  (:action from-table
    :parameters (?b ?target)
    :precondition (and (other ?b ?target) (free ?b) (free ?target) (tabled ?b))
    :effect (and (rests ?b ?target) (not (tabled ?b)) (not (free ?target))))
  (:action across
    :parameters (?b ?below ?target)
    :precondition (and (other ?b ?target) (free ?b) (free ?target) (rests ?b ?below))
    :effect (and (rests ?b ?target) (free ?below) (not (rests ?b ?below)) (not (free ?target)))))
