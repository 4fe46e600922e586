(* An example that meets the hypotheses of each theorem, and the two counterexamples to the printed Theorem 1. *)

From Ssar Require Import Paper Deadlock.

Notation a := 1. Notation b := 2. Notation c := 3. Notation d := 4. Notation u := 5. Notation v := 6. Notation w := 7.

(* Follows every move of a term without recursion. *)
Ltac explore :=
  repeat match goal with
         | H : step _ ?p _ _ |- _ => (is_var p; fail 1) || invert H
         | H : terminated _ ?p |- _ => (is_var p; fail 1) || invert H
         | H : _ \/ _ |- _ => destruct H
         | _ => progress unpack
         end.

(** * Theorem 1 is false as printed *)

Definition breaks_printed_theorem_1 P Q phi :=
  legal [] P a Q = true /\ printed_theorem_1 [] P Q phi = true /\ holds [] P phi /\ ~ holds [] (red a Q P) (Red a Q phi).

(* a; c |= [a]<c>true refined by [a ~> u + (u; v)] *)
Theorem early_end :
  breaks_printed_theorem_1 (Seq (Act a) (Act c)) (Either (Leaf u) (Then (Leaf u) (Leaf v))) (Box a (Diamond c Truth)).
Proof.
  repeat split; unfold holds; simpl.
  - intros. explore. eauto.
  - intros [H _]. destruct (H (Seq (Seq Done (Act v)) (Act c))) as (t & ? & _); auto. explore.
Qed.

(* (a; c) ||| (a; d) |= [a](<c>true || <d>true) refined by [a ~> u; u] *)
Theorem two_copies :
  breaks_printed_theorem_1 (Par (Seq (Act a) (Act c)) [] (Seq (Act a) (Act d))) (Then (Leaf u) (Leaf u))
    (Box a (Or (Diamond c Truth) (Diamond d Truth))).
Proof.
  repeat split; unfold holds; simpl.
  - intros. explore; try easy; [left|right]; eauto 7.
  - intro H. set (half := Seq Done (Act u)). set (whole := Seq (Act u) (Act u)).
    assert (S : step [] whole u half) by (now repeat constructor).
    specialize (H (Par (Seq half (Act c)) [] (Seq whole (Act d))) ltac:(now apply step_left; auto)
                  (Par (Seq half (Act c)) [] (Seq half (Act d))) ltac:(now apply step_right; auto)).
    clear S. subst half. explore.
Qed.

(** * The hypotheses can be met *)

(* Two workers, W = a; b; W, that meet on b; and the body (u + v); w. *)
Definition workers := [Seq (Act a) (Seq (Act b) (Call 0))].
Definition plant := Par (Call 0) [b] (Call 0).
Definition detail := Then (Either (Leaf u) (Leaf v)) (Leaf w).
Definition both_work := Diamond a (Diamond a (Diamond b Truth)).

Lemma they_can : holds workers plant both_work.
Proof.
  assert (W : step workers (Call 0) a (Seq Done (Seq (Act b) (Call 0)))) by (repeat constructor).
  assert (~ In a [b]) by (intros [|[]]; discriminate).
  eexists. split; [apply step_left; eauto|]. eexists. split; [apply step_right; eauto|].
  eexists. split; [apply step_both; simpl; eauto|exact I].
Qed.

Notation refined_plant phi := (holds (red_all a detail workers) (red a detail plant) (Red a detail phi)).

Example by_holds_carries : refined_plant both_work.
Proof. now apply holds_carries, they_can. Qed.

Example by_theorem_1 : refined_plant both_work.
Proof. now apply theorem_1, they_can. Qed.

Example by_theorem_2 : refined_plant both_work.
Proof. now apply theorem_2, they_can. Qed.

Lemma they_do : ~ holds workers plant (Box a (Box a (Box b Falsity))).
Proof. destruct they_can as (? & ? & ? & ? & ? & ? & _). intro all. eapply all; eauto. Qed.

Example by_fails_carries : ~ refined_plant (Box a (Box a (Box b Falsity))).
Proof. now apply fails_carries, they_do. Qed.

Example by_theorem_3 : ~ refined_plant (Box a (Box a (Box b Falsity))).
Proof. now apply theorem_3, they_do. Qed.

(* Either of two workers does a with a server, and a is hidden. *)
Example by_deadlock_rule :
  let defs := [Seq (Act a) (Call 0)] in
  let P := Hide [a] (Par (Par (Call 0) [] (Call 0)) [a] (Call 0)) in
  deadlock_free defs P <-> deadlock_free (red_all a detail defs) (red a detail P).
Proof. now apply deadlock_rule. Qed.
