(* The results, and what each rests on. scripts/prove reads the output. *)

From Ssar Require Import Moves Paper Deadlock Examples Accepted LockExample.

Definition results :=
  (holds_carries, fails_carries, theorem_1, theorem_2, theorem_3, early_end, two_copies, deadlock_rule,
   ended_correct, moves_correct, transactions_keep_safety, transactions_keep_deadlocks, transactions_keep_targets,
   accepted_claims_hold,
   by_holds_carries, by_fails_carries, by_theorem_1, by_theorem_2, by_theorem_3, by_deadlock_rule,
   the_lock_works).

Print Assumptions results.
