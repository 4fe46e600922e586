(* Networks of transition systems, and the conditions of the transaction rule on them. Every move belongs to one thread,
   and may use resources. The conditions on movers and on the order look at two threads and one resource at a time. *)

From Coq Require Export Arith List.
Export ListNotations.

Definition thread := nat.
Definition place := nat.
Definition resource := nat.
Definition value := nat.
Definition position : Set := thread * place.

Record move := {
  label : nat; mover : thread; source : place; target : place;
  uses : list resource; changes : resource -> value -> value -> Prop }.

Record state := { places : thread -> place; values : resource -> value }.

Definition effect m r v v' := if in_dec Nat.eq_dec r (uses m) then changes m r v v' else v' = v.
Definition moved m (old : thread -> place) t := if t =? mover m then target m else old t.
Definition before m : position := (mover m, source m).
Definition after m : position := (mover m, target m).

Fixpoint total n (amount : thread -> nat) := match n with 0 => 0 | S n => amount n + total n amount end.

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
  Definition can_do (goal : move -> Prop) s := exists w last, run s w last /\ Exists goal w.

  (** * Who can be where *)

  (* The values that a resource may have while two threads are there. Evidence.v gets them from pairs and counts. *)
  Variable fits : position -> position -> resource -> value -> Prop.

  Definition invariant :=
    forall s t t' r, reachable s -> t <> t' -> fits (t, places s t) (t', places s t') r (values s r).

  (* The two places do not exclude each other. *)
  Definition compatible one other := forall r, exists v, fits one other r v.

  (** * Movers *)

  Definition on_shared x y (commute : resource -> value -> Prop) :=
    compatible (before x) (before y) -> compatible (after x) (before y) ->
    forall r v, In r (uses x) -> In r (uses y) -> fits (before x) (before y) r v -> commute r v.

  (* `x y` can be done as `y x`. *)
  Definition swaps x y := compatible (after x) (after y) ->
    on_shared x y (fun r v => forall v1 v2, changes x r v v1 -> changes y r v1 v2 ->
                              exists v3, changes y r v v3 /\ changes x r v3 v2).

  (* Where both are possible, each stays possible after the other, and they meet. *)
  Definition meets x y := compatible (before x) (after y) ->
    on_shared x y (fun r v => forall v1 v2, changes x r v v1 -> changes y r v v2 ->
                              exists v3, changes y r v1 v3 /\ changes x r v2 v3).

  Definition right_mover x := forall y, has_move y -> mover y <> mover x -> swaps x y.
  Definition left_mover x := forall y, has_move y -> mover y <> mover x -> swaps y x /\ meets x y.

  (** * The serial system *)

  Variable phase_of : thread -> place -> phase.
  Definition phase_in s t := phase_of t (places s t).
  Definition into_early m := phase_of (mover m) (target m) = Early.
  Definition at_rest s := forall t, phase_in s t = Rest.

  (* The others are at rest, except that threads which start late finish in the order of their numbers. *)
  Definition has_turn t s := forall other, other <> t -> phase_in s other = Rest \/ phase_in s t = Late /\ t < other.

  Inductive serial : state -> Prop :=
    | serial_start : serial start
    | serial_step s m s' : serial s -> has_turn (mover m) s -> step m s s' -> serial s'.

  (** * The conditions *)

  (* No thread starts early, and only finitely many start late. *)
  Definition two_phase :=
    (forall t, phase_of t 0 <> Early) /\ (exists n, forall t, n <= t -> phase_of t 0 = Rest) /\
    forall m, has_move m ->
      (into_early m -> right_mover m) /\ (phase_of (mover m) (source m) = Late -> left_mover m /\ ~ into_early m).

  Definition can_finish t s := exists w last, run s w last /\ Forall (fun m => mover m = t) w /\ phase_in last t = Rest.
  Definition finishes_from now := forall s t, serial s -> has_turn t s -> phase_in s t = now -> can_finish t s.
  Definition finishes := finishes_from Late.
  Definition never_waits := finishes_from Early.

  Inductive leads (t : thread) : place -> place -> Prop :=
    | leads_here p : leads t p p
    | leads_on m p : has_move m -> mover m = t -> into_early m -> leads t (target m) p -> leads t (source m) p.

  (* The wait graph has no cycle: its edges go down in rank. *)
  Definition ordered (rank : thread -> place -> nat) :=
    forall x y k, has_move x -> has_move y -> mover y <> mover x ->
      phase_of (mover x) (source x) = Early -> into_early y -> leads (mover y) (target y) k ->
      compatible (before x) (mover y, k) -> rank (mover y) k < rank (mover x) (source x) \/ meets x y.

  (** * Claims *)

  (* A safety claim is one more resource, whose bad values stay bad. A move that can break it is no right mover. *)
  Definition watches (monitor : resource) (bad : value -> Prop) :=
    forall m v v', has_move m -> effect m monitor v v' -> (bad v -> bad v') /\ (into_early m -> bad v' -> bad v).

  (* A target stays owed until it happens. *)
  Definition owed_until (goal : move -> Prop) (owed : state -> Prop) :=
    forall m s s', step m s s' -> owed s -> goal m \/ owed s'.
End Network.
