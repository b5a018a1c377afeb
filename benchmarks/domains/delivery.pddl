(define (domain delivery)
  (:requirements :strips :typing)
  (:types place parcel amount)
  (:predicates (road ?a ?b - place) (robot ?p - place) (waiting ?x - parcel ?p - place)
               (address ?x - parcel ?p - place) (carried ?x - parcel) (delivered ?x - parcel)
               (holds ?n - amount) (one-more ?n ?m - amount))
  (:action drive
    :parameters (?a ?b - place)
    :precondition (and (road ?a ?b) (robot ?a))
    :effect (and (robot ?b) (not (robot ?a))))
  (:action load
    :parameters (?x - parcel ?p - place ?n ?m - amount)
    :precondition (and (one-more ?n ?m) (robot ?p) (waiting ?x ?p) (holds ?n))
    :effect (and (carried ?x) (holds ?m) (not (waiting ?x ?p)) (not (holds ?n))))
  (:action deliver
    :parameters (?x - parcel ?p - place ?n ?m - amount)
    :precondition (and (one-more ?n ?m) (address ?x ?p) (robot ?p) (carried ?x) (holds ?m))
    :effect (and (delivered ?x) (holds ?n) (not (carried ?x)) (not (holds ?m)))))
