(* The side conditions of docs/theory.md, as functions that compute. They speak of a process and all the definitions
   that come with it. The tests run them beside ssar's own. *)

From Ssar Require Export Language.

Definition disjoint (one other : list action) := forallb (fun x => negb (mem x other)) one.
Definition subset (one other : list action) := forallb (fun x => mem x other) one.
Definition is_empty {A} (list : list A) := match list with [] => true | _ => false end.
Fixpoint distinct (list : list action) := match list with [] => true | x :: rest => negb (mem x rest) && distinct rest end.

Fixpoint collect {A} (of_node : process -> list A) (p : process) : list A :=
  of_node p ++
  match p with
  | Choice p q | Seq p q | Par p _ q => collect of_node p ++ collect of_node q
  | Hide _ p => collect of_node p
  | Done | Stop | Act _ | Call _ => []
  end.

Definition leaf_of p := match p with Act x => [x] | _ => [] end.
Definition synchronisation_of p := match p with Par _ set _ => [set] | _ => [] end.
Definition hiding_of p := match p with Hide set _ => [set] | _ => [] end.

Fixpoint labels (in_box : bool) (phi : formula) : list action :=
  match phi with
  | Diamond x f => if in_box then labels in_box f else x :: labels in_box f
  | Box x f => if in_box then x :: labels in_box f else labels in_box f
  | And f g | Or f g => labels in_box f ++ labels in_box g
  | Mu _ f | Nu _ f => labels in_box f
  | Truth | Falsity | Terminated | NotTerminated | Var _ => []
  end.
Notation boxes := (labels true).
Notation diamonds := (labels false).

Fixpoint runs (Q : body) : list (list action) :=
  match Q with
  | Leaf x => [[x]]
  | Either p q => runs p ++ runs q
  | Then p q => flat_map (fun u => map (app u) (runs q)) (runs p)
  end.

Fixpoint proper_prefix (u w : list action) : bool :=
  match u, w with
  | _, [] => false
  | [], _ => true
  | x :: u, y :: w => (x =? y) && proper_prefix u w
  end.

Definition first_actions Q := flat_map (firstn 1) (runs Q).
Definition later_actions Q := flat_map (skipn 1) (runs Q).
Definition no_early_end Q := forallb (fun u => forallb (fun w => negb (proper_prefix u w)) (runs Q)) (runs Q).
Definition no_restart Q := disjoint (first_actions Q) (later_actions Q).

(* `callers` says which definitions have the action, directly or through calls. *)
Fixpoint has (callers : list bool) (a : action) (p : process) : bool :=
  match p with
  | Act x => x =? a
  | Call n => nth n callers false
  | Choice p q | Seq p q | Par p _ q => has callers a p || has callers a q
  | Hide _ p => has callers a p
  | Done | Stop => false
  end.

Fixpoint forks (callers : list bool) (a : action) (p : process) : bool :=
  match p with
  | Par p set q =>
      negb (mem a set) && has callers a p && has callers a q || forks callers a p || forks callers a q
  | Choice p q | Seq p q => forks callers a p || forks callers a q
  | Hide _ p => forks callers a p
  | Done | Stop | Act _ | Call _ => false
  end.

Section OneStep.
  Variables (defs : definitions) (P : process) (a : action) (Q : body).

  Definition xi := flat_map (collect leaf_of) (P :: defs).
  Definition synchronisation_sets := flat_map (collect synchronisation_of) (P :: defs).
  Definition hiding_sets := flat_map (collect hiding_of) (P :: defs).
  Definition sets := synchronisation_sets ++ hiding_sets.
  Definition chi := concat synchronisation_sets.
  Definition hidden := concat hiding_sets.

  (* Any other step or process is bad input. *)
  Definition legal := negb (a =? tau) && negb (mem tau (actions Q)) && negb (mem tau (concat sets)).

  Definition callers := Nat.iter (length defs) (fun known => map (has known a) defs) [].
  (* The iteration is not proved to have come to rest; where it had not, this would err on the safe side. *)
  Definition autoconcurrent :=
    existsb (fun n => has callers a (lookup defs n) && negb (nth n callers false)) (seq 0 (length defs))
    || existsb (forks callers a) (P :: defs).

  Definition fresh := forallb (fun x => (x =? a) || negb (mem x xi)) (actions Q).
  Definition uncaptured := forallb (fun set => mem a set || disjoint (actions Q) set) sets.
  Definition unambiguous := no_early_end Q && (no_restart Q || negb autoconcurrent).
  Definition undisturbed b :=
    negb (mem b xi) || negb (mem b (actions Q)) || forallb (fun set => negb (mem a set) || mem b set) sets.

  (** The table of the per-action rule *)

  Definition genuine_other b := undisturbed b && (negb (mem b (first_actions Q)) || negb (mem a xi)).
  Definition of_tau (of_hidden : action -> bool) := negb (mem a hidden) && forallb of_hidden hidden.

  Definition kept x :=
    if x =? a then negb (mem a xi) || uncaptured else if x =? tau then of_tau undisturbed else undisturbed x.
  Definition genuine x :=
    if x =? a then fresh && (negb (mem a xi) || uncaptured && unambiguous)
    else if x =? tau then of_tau genuine_other else genuine_other x.

  Definition carries_holds phi := forallb kept (diamonds phi) && forallb genuine (boxes phi).
  Definition carries_fails phi := forallb kept (boxes phi) && forallb genuine (diamonds phi).

  (** The paper's theorems, without the hypotheses on guardedness and finiteness, which they do not need *)

  Definition paper_step := is_empty hiding_sets && disjoint (actions Q) chi.
  Definition printed_theorem_1 phi :=
    paper_step && disjoint (actions Q) xi && disjoint (actions Q) (diamonds phi ++ boxes phi).
  Definition theorem_1_applies phi := printed_theorem_1 phi && unambiguous.

  Definition uniquely_synchronised := forallb (subset chi) synchronisation_sets.
  Definition evenly phi :=
    paper_step && uniquely_synchronised && (negb (mem a chi) || subset (diamonds phi ++ boxes phi) chi).
  Definition theorem_2_applies phi := evenly phi && is_empty (boxes phi).
  Definition theorem_3_applies phi := evenly phi && is_empty (diamonds phi).

  (** The deadlock rule *)

  Definition outside_sets := forallb (fun x => (x =? a) || negb (mem x (concat sets))) (actions Q).
  Definition private := fresh && outside_sets && (distinct (actions Q) || negb (mem a chi)).
End OneStep.
