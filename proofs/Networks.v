(* Networks of transition systems, and the conditions of the transaction rule on them. Every move belongs to one thread,
   and may use resources. The conditions on movers and on the order look at two threads and one resource at a time. *)

From Coq Require Export Arith List.
Export ListNotations.

Definition thread := nat.
Definition place := nat.
Definition resource := nat.
Definition value := nat.

Record move := {
  mover : thread; source : place; target : place;
  uses : list resource; changes : resource -> value -> value -> Prop }.

Record state := { places : thread -> place; values : resource -> value }.

Definition effect m r v v' := if in_dec Nat.eq_dec r (uses m) then changes m r v v' else v' = v.
Definition moved m (before : thread -> place) t := if t =? mover m then target m else before t.

Inductive phase := Rest | Early | Late.

Section Network.
  Variable has_move : move -> Prop.

  Definition start := {| places := fun _ => 0; values := fun _ => 0 |}.
  Definition step m s s' :=
    has_move m /\ places s (mover m) = source m /\ (forall t, places s' t = moved m (places s) t) /\
    forall r, effect m r (values s r) (values s' r).

  Inductive run : state -> list move -> state -> Prop :=
    | run_nil s : run s [] s
    | run_cons s m s' w last : step m s s' -> run s' w last -> run s (m :: w) last.

  Definition reachable s := exists w, run start w s.
  Definition stuck s := forall m s', ~ step m s s'.

  (** * Who can be where *)

  Variable possible : thread -> place -> resource -> value -> Prop.

  (* `possible` has all that a thread and a resource reach alone, with the moves of the other threads left free. *)
  Definition covers_pairs :=
    (forall t r, possible t 0 r 0) /\
    (forall m r v v', has_move m -> effect m r v v' ->
       (possible (mover m) (source m) r v -> possible (mover m) (target m) r v') /\
       forall t p, t <> mover m -> possible t p r v -> possible t p r v').

  (* The two places do not exclude each other. *)
  Definition compatible t p t' p' := forall r, exists v, possible t p r v /\ possible t' p' r v.

  (** * Movers *)

  Definition on_shared x y (commute : resource -> value -> Prop) :=
    forall r v, In r (uses x) -> In r (uses y) ->
      possible (mover x) (source x) r v -> possible (mover y) (source y) r v -> commute r v.

  (* `x y` can be done as `y x`. *)
  Definition swaps x y := compatible (mover x) (target x) (mover y) (source y) ->
    on_shared x y (fun r v => forall v1 v2, changes x r v v1 -> changes y r v1 v2 ->
                              exists v3, changes y r v v3 /\ changes x r v3 v2).

  (* Where both are possible, each stays possible after the other, and they meet. *)
  Definition meets x y := compatible (mover x) (source x) (mover y) (source y) ->
    on_shared x y (fun r v => forall v1 v2, changes x r v v1 -> changes y r v v2 ->
                              exists v3, changes y r v1 v3 /\ changes x r v2 v3).

  Definition right_mover x := forall y, has_move y -> mover y <> mover x -> swaps x y.
  Definition left_mover x := forall y, has_move y -> mover y <> mover x -> swaps y x /\ meets x y.

  (** * The serial system *)

  Variable phase_of : thread -> place -> phase.
  Definition phase_in s t := phase_of t (places s t).
  Definition into_early m := phase_of (mover m) (target m) = Early.
  Definition alone t s := forall other, other <> t -> phase_in s other = Rest.
  Definition at_rest s := forall t, phase_in s t = Rest.

  Inductive serial : state -> Prop :=
    | serial_start : serial start
    | serial_step s m s' : serial s -> alone (mover m) s -> step m s s' -> serial s'.

  (** * The conditions *)

  Definition two_phase :=
    at_rest start /\
    forall m, has_move m ->
      (into_early m -> right_mover m) /\ (phase_of (mover m) (source m) = Late -> left_mover m /\ ~ into_early m).

  Inductive can_finish (t : thread) : state -> Prop :=
    | finished s : phase_in s t = Rest -> can_finish t s
    | goes_on s m s' : phase_in s t = Late -> mover m = t -> step m s s' -> can_finish t s' -> can_finish t s.

  Definition finishes := forall s t, serial s -> alone t s -> phase_in s t = Late -> can_finish t s.

  Definition never_waits :=
    forall s t, serial s -> alone t s -> phase_in s t = Early -> exists m s', mover m = t /\ step m s s'.

  Inductive leads (t : thread) : place -> place -> Prop :=
    | leads_here p : leads t p p
    | leads_on m p : has_move m -> mover m = t -> into_early m -> leads t (target m) p -> leads t (source m) p.

  (* The wait graph has no cycle: its edges go down in rank. *)
  Definition ordered (rank : thread -> place -> nat) :=
    forall x y k, has_move x -> has_move y -> mover y <> mover x ->
      phase_of (mover x) (source x) = Early -> into_early y -> leads (mover y) (target y) k ->
      compatible (mover x) (source x) (mover y) k -> rank (mover y) k < rank (mover x) (source x) \/ meets x y.

  (* A safety claim is one more resource, whose bad values stay bad. A move that can break it is no right mover. *)
  Definition watches (monitor : resource) (bad : value -> Prop) :=
    forall m v v', has_move m -> effect m monitor v v' -> (bad v -> bad v') /\ (into_early m -> bad v' -> bad v).
End Network.
