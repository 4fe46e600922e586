(* A network that meets the conditions of the transaction rule: any number of threads take one lock, add two to a
   counter, and give the lock back. The lock is 0 when it is free, and 1 + t while thread t holds it. *)

From Coq Require Import Lia.
From Ssar Require Import Transactions.

Notation lock := 0. Notation counter := 1.

Definition take t := Build_move t 0 1 [lock] (fun _ v v' => v = 0 /\ v' = 1 + t).
Definition add t := Build_move t 1 2 [counter] (fun _ v v' => v' = 2 + v).
Definition give t := Build_move t 2 0 [lock] (fun _ v v' => v = 1 + t /\ v' = 0).

Inductive locking : move -> Prop := Take t : locking (take t) | Add t : locking (add t) | Give t : locking (give t).

Definition possible (t : thread) (p : place) (r : resource) (v : value) := p <= 2 /\ (r = lock -> (p = 0 <-> v <> 1 + t)).
Definition phase_of (_ : thread) (p : place) := match p with 1 => Early | 2 => Late | _ => Rest end.

Lemma pairs : covers_pairs locking possible.
Proof.
  unfold covers_pairs, possible. split; [lia|]. intros m r v v' M. unfold effect.
  destruct (in_dec _ _ _), M; simpl in *; intro; split; intros; lia.
Qed.

Ltac on_the_lock :=
  intros together r v; destruct (together lock) as (? & ? & ?); unfold possible in *; simpl in *; intros; lia.

Lemma phases : two_phase locking possible phase_of.
Proof.
  split; [easy|]. intros m []; split; try easy; intros _; [|split; [|easy]].
  - intros y [] ?; on_the_lock.
  - intros y [] ?; split; on_the_lock.
Qed.

Definition after m (s : state) r v :=
  {| places := moved m (places s); values := fun other => if other =? r then v else values s other |}.

Lemma finishing : finishes locking phase_of.
Proof.
  intros s t S _ late. assert (there : places s t = 2).
  { unfold phase_in, phase_of in late. now destruct (places s t) as [|[|[|]]]. }
  pose proof (is_possible _ _ pairs s (serial_is_real _ _ _ S) t lock) as [_ held].
  apply goes_on with (give t) (after (give t) s lock 0); auto.
  - repeat split; auto; [constructor|]. intros [|r]; cbn; auto. lia.
  - apply finished. unfold phase_in, after, moved. simpl. now rewrite Nat.eqb_refl.
Qed.

Lemma patient : never_waits locking phase_of.
Proof.
  intros s t _ _ early. exists (add t), (after (add t) s counter (2 + values s counter)).
  repeat split; [constructor| |now intros [|[|r]]]. unfold phase_in, phase_of in early. simpl.
  now destruct (places s t) as [|[|[|]]].
Qed.

Lemma in_order : ordered locking possible phase_of (fun _ _ => 0).
Proof. intros x y k [] []; try easy. right. on_the_lock. Qed.

Example every_deadlock_is_serial s :
  reachable locking s -> stuck locking s -> serial locking phase_of s /\ at_rest phase_of s.
Proof. apply (transactions_keep_deadlocks _ _ _ pairs phases finishing _ patient in_order). Qed.

Example the_counter_stays_even s : reachable locking s -> Nat.even (values s counter) <> false.
Proof.
  apply (transactions_keep_safety _ _ _ pairs phases finishing counter (fun v => Nat.even v = false)).
  - now intros m v v' [] ->.
  - intros u S _. induction S as [|? ? ? _ ? _ ([] & _ & _ & by_m)]; [easy|..]; now rewrite (by_m counter).
Qed.
