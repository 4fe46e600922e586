(* A network that meets the conditions of the transaction rule: two threads take a lock, enter a section, leave it, and
   give the lock back. The lock does not know its holder, so only a count shows that they exclude each other. *)

From Ssar Require Import Accepted.

Notation lock := 0. Notation inside := 1.
Notation enter := 1.

(* The monitor `inside` is 1 while somebody is, and 2 once a second thread has entered. *)
Definition thread_edges (taking : list (value * value)) t :=
  [Build_edge 0 t 0 1 [(lock, taking)]; Build_edge enter t 1 2 [(inside, [(0, 1); (1, 2); (2, 2)])];
   Build_edge 2 t 2 3 [(inside, [(0, 0); (1, 0); (2, 2)])]; Build_edge 3 t 3 0 [(lock, [(1, 0)])]].

Definition locking taking := Build_network (thread_edges taking 0 ++ thread_edges taking 1) [[]; []] [[]; [0; 1; 2]].

(* Never two inside, no deadlock, and `enter` stays within reach. *)
Definition wanted := Build_claim [Build_monitor inside [2]] true [Build_aim [enter] None].

Definition both {A} (row : A) := [row; row].
Definition reasons :=
  Build_evidence (both [Rest; Early; Late; Late]) (both [(lock, repeat [0; 1] 4)])
    [Build_count lock [0; 1]%Z (both [0; 1; 1; 1])] [].

Example the_lock_works : satisfies (locking [(0, 1)]) wanted.
Proof. now apply (accepted_claims_hold 100 _ _ reasons). Qed.

Example a_lock_that_admits_two_is_refused : accepted 100 (locking [(0, 1); (1, 1)]) wanted reasons = false.
Proof. reflexivity. Qed.
