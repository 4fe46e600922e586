(* The conditions of the transaction rule on a finite network, as functions that compute. They read what a certificate of
   the kind `transactions` has, and the tests run them beside ssar's checker. Accepted.v proves what `true` means. *)

From Coq Require Export Bool ZArith.
From Ssar Require Export Networks.
Open Scope lazy_bool_scope.

Notation "a ==> b" := (if a then b else true) (at level 55, right associativity).
Definition among (x : nat) (set : list nat) := existsb (Nat.eqb x) set.
Definition entry {A} (key : nat) (table : list (nat * A)) := option_map snd (find (fun row => fst row =? key) table).
Definition cell {A} (table : list (list A)) (at_ : position) default := nth (snd at_) (nth (fst at_) table []) default.

(** * A finite network, and a claim about it *)

Record edge := { shows : nat; owner : thread; from : place; to : place; shares : list (resource * list (value * value)) }.

(* The last two say where each thread and each resource has terminated. *)
Record network := { edges : list edge; final_places : list (list place); final_values : list (list value) }.

Definition used e := map fst (shares e).
Definition changes_of e r := match entry r (shares e) with Some all => all | None => [] end.
Definition results e r v := map snd (filter (fun change => fst change =? v) (changes_of e r)).

Definition move_of e := Build_move (shows e) (owner e) (from e) (to e) (used e) (fun r v v' => In v' (results e r v)).
Definition moves_of net m := exists e, In e (edges net) /\ m = move_of e.

Definition has_ended net s :=
  let all_final now final := forallb (fun i => among (now i) (nth i final [])) (seq 0 (length final)) in
  all_final (places s) (final_places net) && all_final (values s) (final_values net).

Record monitor := { watcher : resource; marked : list value }.
Definition is_marked w s := among (values s (watcher w)) (marked w).

(* `<true* . A>true` is owed where its monitor is marked, or everywhere if it has none. *)
Record aim := { labels : list nat; owing : option monitor }.
Definition is_owed a s := match owing a with Some w => is_marked w s | None => true end.

Record claim := { monitors : list monitor; forbids_deadlock : bool; aims : list aim }.

Definition satisfies net c := forall s, reachable (moves_of net) s ->
  (forall w, In w (monitors c) -> is_marked w s = false) /\
  (forbids_deadlock c = true -> stuck (moves_of net) s -> has_ended net s = true) /\
  (forall a, In a (aims c) -> is_owed a s = true -> can_do (moves_of net) (fun m => In (label m) (labels a)) s).

(** * The evidence. Its tables go by thread and then by place *)

Record count := { counted : resource; lent : list Z; held : list (list nat) }.
Record evidence := {
  phases : list (list phase); pairs : list (list (resource * list (list value))); counts : list count;
  ranks : list (list nat) }.

(* All that `next` leads to from `todo`, unless the fuel runs out. *)
Fixpoint search {A} (same : A -> A -> bool) (next : A -> list A) fuel todo seen : option (list A) :=
  match fuel, todo with
  | 0, _ => None
  | _, [] => Some seen
  | S fuel, x :: todo =>
      if find (same x) seen then search same next fuel todo seen else search same next fuel (next x ++ todo) (x :: seen)
  end.

Fixpoint put i (x : nat) list := match i with 0 => x :: tl list | S i => hd 0 list :: put i x (tl list) end.
Fixpoint same_list (one other : list nat) :=
  match one, other with
  | [], [] => true
  | x :: one, y :: other => (x =? y) &&& same_list one other
  | _, _ => false
  end.

Definition stored : Set := list place * list value.
Definition same_state (s s' : stored) := same_list (fst s) (fst s') &&& same_list (snd s) (snd s').
Definition view (s : stored) := {| places := fun t => nth t (fst s) 0; values := fun r => nth r (snd s) 0 |}.

Fixpoint outcomes e (old : list value) (resources : list resource) :=
  match resources with
  | [] => [old]
  | r :: others => flat_map (fun v => map (put r v) (outcomes e old others)) (results e r (nth r old 0))
  end.

Definition successors (s : stored) e : list stored :=
  if places (view s) (owner e) =? from e then map (pair (put (owner e) (to e) (fst s))) (outcomes e (snd s) (used e)) else [].

Definition same_phase a b := match a, b with Rest, Rest | Early, Early | Late, Late => true | _, _ => false end.

Section Check.
  Variables (fuel : nat) (net : network) (c : claim) (ev : evidence).

  Definition phase_at t p := cell (phases ev) (t, p) Rest.
  Definition is now (at_ : position) := same_phase (phase_at (fst at_) (snd at_)) now.
  Definition origin e : position := (owner e, from e).
  Definition arrival e : position := (owner e, to e).
  Definition each_edge test := forallb test (edges net).
  Definition each_rival x test := each_edge (fun y => negb (owner y =? owner x) ==> test y).

  (** * Who can be where *)

  Definition sets_of t r := entry r (nth t (pairs ev) []).

  (* The sets hold at the start, and are kept by the thread's moves and by all that the others do to the resource. *)
  Definition is_pair t r (sets : list (list value)) :=
    among 0 (nth 0 sets []) && each_edge (fun e =>
      let takes old new := forallb (fun v => forallb (fun v' => among v' new) (if among r (used e) then results e r v else [v])) old in
      if owner e =? t then takes (nth (from e) sets []) (nth (to e) sets []) else forallb (fun set => takes set set) sets).

  Definition pairs_hold :=
    forallb (fun t => forallb (fun row => is_pair t (fst row) (snd row)) (nth t (pairs ev) [])) (seq 0 (length (pairs ev))).

  Definition holds_at k at_ := Z.of_nat (cell (held k) at_ 0).
  Definition lends k v := nth v (lent k) 0%Z.

  (* It holds at the start, and no move adds more to what its thread holds than to what is lent. *)
  Definition is_count k :=
    (Z.of_nat (total (length (held k)) (fun t => cell (held k) (t, 0%nat) 0%nat)) <=? lends k 0)%Z && each_edge (fun e =>
      let taken := (holds_at k (arrival e) - holds_at k (origin e))%Z in
      if among (counted k) (used e) then forallb (fun '(v, v') => taken <=? lends k v' - lends k v)%Z (changes_of e (counted k))
      else (taken <=? 0)%Z).

  Definition counts_hold := forallb is_count (counts ev).

  (* As in ssar's checker, nothing more is asked once a thread has no pair with the resource. *)
  Definition allows (one other : position) r v :=
    let within (at_ : position) further :=
      match sets_of (fst at_) r with Some sets => among v (nth (snd at_) sets []) &&& further | None => true end in
    within one (within other
      (forallb (fun k => (counted k =? r) ==> (holds_at k one + holds_at k other <=? lends k v)%Z) (counts ev))).

  Definition excludes (one other : position) :=
    existsb (fun r => match sets_of (fst one) r with
                      | Some sets => negb (existsb (allows one other r) (nth (snd one) sets []))
                      | None => false
                      end) (map fst (nth (fst one) (pairs ev) [])).

  (** * Movers, phases and the order *)

  (* `closes r v v1` judges the change of r from v to v1 by x. *)
  Definition commute x y (closes : resource -> value -> value -> bool) :=
    forallb (fun r => among r (used y) ==>
               forallb (fun '(v, v1) => closes r v v1 ||| negb (allows (origin x) (origin y) r v)) (changes_of x r)) (used x)
    ||| excludes (origin x) (origin y) ||| excludes (arrival x) (origin y).

  Definition can_swap x y :=
    commute x y (fun r v v1 => forallb (fun v2 => existsb (fun v3 => among v2 (results x r v3)) (results y r v)) (results y r v1))
    ||| excludes (arrival x) (arrival y).

  Definition can_meet x y :=
    commute x y (fun r v v1 => forallb (fun v2 => existsb (fun v3 => among v3 (results x r v2)) (results y r v1)) (results y r v))
    ||| excludes (origin x) (arrival y).

  Definition uncontested x y := can_meet x y &&& can_meet y x.

  Definition is_two_phase :=
    forallb (fun row => negb (same_phase (nth 0 row Rest) Early)) (phases ev) && each_edge (fun x =>
      (is Early (arrival x) ==> each_rival x (can_swap x)) &&
      (is Late (origin x) ==> negb (is Early (arrival x)) && each_rival x (fun y => can_swap y x &&& uncontested x y))).

  Definition rank_at t p := cell (ranks ev) (t, p) 0.
  Definition early_steps t p := map to (filter (fun e => (owner e =? t) &&& (from e =? p) &&& is Early (arrival e)) (edges net)).

  Definition is_ordered := each_edge (fun y => is Early (arrival y) ==>
    match search Nat.eqb (early_steps (owner y)) fuel [to y] [] with
    | Some ahead => each_rival y (fun x => is Early (origin x) ==> uncontested x y |||
        forallb (fun k => (rank_at (owner y) k <? rank_at (owner x) (from x)) ||| excludes (origin x) (owner y, k)) ahead)
    | None => false
    end).

  (** * The monitors *)

  Definition keeps_mark w e := forallb (fun '(v, v') => among v (marked w) ==> among v' (marked w)) (changes_of e (watcher w)).
  Definition sets_no_mark w e := forallb (fun '(v, v') => among v' (marked w) ==> among v (marked w)) (changes_of e (watcher w)).

  Definition marks_stay :=
    forallb (fun w => each_edge (keeps_mark w)) (monitors c) &&
    forallb (fun a => match owing a with
                      | Some w => each_edge (fun e => among (shows e) (labels a) || keeps_mark w e)
                      | None => true
                      end) (aims c).

  Definition breaches_commit := forallb (fun w => each_edge (fun e => is Early (arrival e) ==> sets_no_mark w e)) (monitors c).

  (** * The serial system *)

  Definition threads := seq 0 (length (phases ev)).
  Definition is_now now (s : stored) t := is now (t, places (view s) t).
  Definition is_calm s := forallb (is_now Rest s) threads.
  Definition is_turn t s :=
    forallb (fun other => (other =? t) ||| is_now Rest s other ||| (is_now Late s t &&& (t <? other))) threads.

  Definition serial_moves s : list (edge * stored) :=
    flat_map (fun e => match successors s e with
                       | [] => []
                       | next => if is_turn (owner e) s then map (pair e) next else []
                       end) (edges net).

  Definition first_state : stored := (repeat 0 (length (final_places net)), repeat 0 (length (final_values net))).
  Definition serial_states := search same_state (fun s => map snd (serial_moves s)) fuel [first_state] [].

  Definition gets_to_rest t s :=
    let onward s := if is_now Rest s t then [] else flat_map (fun e => if owner e =? t then successors s e else []) (edges net) in
    match search same_state onward fuel [s] [] with Some way => existsb (fun s => is_now Rest s t) way | None => false end.

  Definition all_finish now all :=
    forallb (fun s => forallb (fun t => is_now now s t ==> is_turn t s ==> gets_to_rest t s) threads) all.

  Definition none_marked all := forallb (fun s => is_calm s ==> forallb (fun w => negb (is_marked w (view s))) (monitors c)) all.

  Definition none_deadlocked all :=
    forallb (fun s => is_calm s ==> has_ended net (view s) ||| match serial_moves s with [] => false | _ => true end) all.

  Definition within_reach all a :=
    let arcs := flat_map (fun s => map (pair s) (serial_moves s)) all in
    let sources test := map fst (filter (fun arc => test (snd arc)) arcs) in
    match search same_state (fun s => sources (fun '(_, s') => same_state s s')) fuel
                 (sources (fun '(e, _) => among (shows e) (labels a))) [] with
    | Some good => forallb (fun s => is_calm s ==> is_owed a (view s) ==> existsb (same_state s) good) all
    | None => false
    end.

  (** * All together *)

  Definition needs_progress := forbids_deadlock c || match aims c with [] => false | _ => true end.

  Definition conditions all :=
    [pairs_hold; counts_hold; marks_stay; is_two_phase; breaches_commit; all_finish Late all;
     needs_progress ==> is_ordered; needs_progress ==> all_finish Early all;
     none_marked all; forbids_deadlock c ==> none_deadlocked all; forallb (within_reach all) (aims c)].

  Definition accepted := match serial_states with Some all => forallb id (conditions all) | None => false end.

  (* What a certificate lists as its `states`: the first, and the end of each transaction. *)
  Definition listed all :=
    first_state :: flat_map (fun s => map snd (filter (fun '(e, _) => is Rest (arrival e)) (serial_moves s))) all.
End Check.
