(* Lists, paths and `red`: the facts that every proof uses. *)

From Coq Require Export Lia.
From Ssar Require Export Conditions.

#[export] Hint Constructors terminated step path : core.

Ltac invert H := inversion H; subst; clear H.
(* Takes apart every conjunction and witness among the hypotheses. *)
Ltac unpack :=
  repeat match goal with
         | H : _ /\ _ |- _ => destruct H
         | H : exists _, _ |- _ => destruct H
         | H : _ && _ = true |- _ => apply andb_true_iff in H
         end; subst.

Lemma mem_true x set : mem x set = true <-> In x set.
Proof.
  unfold mem. rewrite existsb_exists. split.
  - intros (y & ? & E). apply Nat.eqb_eq in E. now subst.
  - exists x. now rewrite Nat.eqb_refl.
Qed.

Lemma memP x set : reflect (In x set) (mem x set).
Proof. apply iff_reflect. symmetry. apply mem_true. Qed.

Lemma not_mem x set : negb (mem x set) = true <-> ~ In x set.
Proof. destruct (memP x set); simpl; intuition discriminate. Qed.

Lemma disjoint_true one other : disjoint one other = true <-> forall x, In x one -> ~ In x other.
Proof. unfold disjoint. rewrite forallb_forall. now setoid_rewrite not_mem. Qed.

Lemma subset_true one other : subset one other = true <-> incl one other.
Proof. unfold subset. rewrite forallb_forall. now setoid_rewrite mem_true. Qed.

Lemma distinct_true list : distinct list = true -> NoDup list.
Proof. induction list; simpl; intros; unpack; constructor; auto. now apply not_mem. Qed.

Lemma in_some_set (x : action) set sets : In x set -> In set sets -> In x (concat sets).
Proof. intros. apply in_concat. eauto. Qed.

Lemma path_app defs p u q v t : path defs p u q -> path defs q v t -> path defs p (u ++ v) t.
Proof. induction 1; simpl; eauto. Qed.

Lemma path_split defs u : forall p v t, path defs p (u ++ v) t -> exists q, path defs p u q /\ path defs q v t.
Proof.
  induction u; simpl; intros p v t H; eauto.
  invert H. edestruct IHu as (middle & ? & ?); eauto.
Qed.

Lemma embed_alive defs B : ~ terminated defs (embed B).
Proof. induction B; simpl; intro H; invert H; auto. Qed.

Lemma in_red_set a Q x set : In x (red_set a Q set) <-> In x set /\ x <> a \/ In a set /\ In x (actions Q).
Proof.
  unfold red_set. destruct (memP a set).
  - rewrite in_app_iff. split.
    + intros [H|]; [apply in_remove in H|]; auto.
    + intros [[]|[]]; auto using in_in_remove.
  - split; [|tauto]. intro. left. split; auto. now intros ->.
Qed.

Section Red.
  Variables (defs : definitions) (a : action) (Q : body).
  Notation image := (red a Q).
  Notation refined := (red_all a Q defs).

  Lemma lookup_red n : lookup refined n = image (lookup defs n).
  Proof. apply (map_nth image defs Stop). Qed.

  Lemma terminated_red p : terminated refined (image p) <-> terminated defs p.
  Proof.
    split.
    - remember (image p) as t eqn:E. intro H. revert p E. pose proof H as whole.
      induction H; intros s E; destruct s; simpl in E; try discriminate;
        try (destruct (_ =? a); [rewrite E in whole; now apply embed_alive in whole | discriminate]);
        invert E; auto using lookup_red.
    - induction 1; simpl; auto. constructor. now rewrite lookup_red.
  Qed.

  (* The moves of an image, by the structure of the abstract term. *)
  Inductive image_step : process -> action -> process -> Prop :=
    | image_body x t : step refined (embed Q) x t -> image_step (Act a) x t
    | image_act x : x <> a -> image_step (Act x) x Done
    | image_call n x t : image_step (lookup defs n) x t -> image_step (Call n) x t
    | image_choice_left p q x t : image_step p x t -> image_step (Choice p q) x t
    | image_choice_right p q x t : image_step q x t -> image_step (Choice p q) x t
    | image_first p q x t : image_step p x t -> image_step (Seq p q) x (Seq t (image q))
    | image_second p q x t : terminated defs p -> image_step q x t -> image_step (Seq p q) x t
    | image_left p set q x t : ~ In x (red_set a Q set) -> image_step p x t ->
        image_step (Par p set q) x (Par t (red_set a Q set) (image q))
    | image_right p set q x t : ~ In x (red_set a Q set) -> image_step q x t ->
        image_step (Par p set q) x (Par (image p) (red_set a Q set) t)
    | image_both p set q x t u : In x (red_set a Q set) -> image_step p x t -> image_step q x u ->
        image_step (Par p set q) x (Par t (red_set a Q set) u)
    | image_shown set p x t : ~ In x (red_set a Q set) -> image_step p x t ->
        image_step (Hide set p) x (Hide (red_set a Q set) t)
    | image_hidden set p x t : In x (red_set a Q set) -> image_step p x t ->
        image_step (Hide set p) tau (Hide (red_set a Q set) t).

  Lemma step_of_image p x t : step refined (image p) x t -> image_step p x t.
  Proof.
    remember (image p) as s eqn:E. intro H. revert p E. pose proof H as whole.
    induction H; intros s E; destruct s as [| |y| | | | |]; simpl in E; try discriminate;
      try (destruct (Nat.eqb_spec y a); [subst; rewrite E in whole; now constructor | try discriminate]);
      invert E; eauto using image_step, lookup_red.
    apply image_second; auto. now apply terminated_red.
  Qed.
End Red.

(* Every state that P reaches is made of P's own leaves and sets. *)
Section Fits.
  Variables (defs : definitions) (P : process).

  Fixpoint fits (p : process) : Prop :=
    match p with
    | Act x => In x (xi defs P)
    | Choice p q | Seq p q => fits p /\ fits q
    | Par p set q => In set (synchronisation_sets defs P) /\ fits p /\ fits q
    | Hide set p => In set (hiding_sets defs P) /\ fits p
    | Done | Stop | Call _ => True
    end.

  Lemma fits_given p : In p (P :: defs) -> fits p.
  Proof.
    intro given.
    assert (part : forall A (f : process -> list A), incl (collect f p) (flat_map (collect f) (P :: defs))).
    { intros A f x ?. apply in_flat_map. eauto. }
    clear given. induction p; simpl; repeat split;
      try (apply part; simpl; now auto);
      match goal with IH : _ -> fits ?p |- fits ?p => apply IH end;
      intros A f y ?; apply part; simpl; rewrite !in_app_iff; auto.
  Qed.

  Lemma fits_start : fits P.
  Proof. apply fits_given. now left. Qed.

  Lemma fits_lookup n : fits (lookup defs n).
  Proof.
    unfold lookup. destruct (nth_in_or_default n defs Stop) as [| ->]; [|exact I].
    apply fits_given. now right.
  Qed.

  Lemma fits_step p x t : step defs p x t -> fits p -> fits t.
  Proof. induction 1; simpl; intuition auto using fits_lookup. Qed.

  Lemma fits_path p w t : path defs p w t -> fits p -> fits t.
  Proof. induction 1; eauto using fits_step. Qed.

  Lemma step_label p x t : step defs p x t -> fits p -> x <> tau -> In x (xi defs P).
  Proof. induction 1; simpl; intuition auto using fits_lookup. Qed.

  Lemma synchronisation_in_sets set : In set (synchronisation_sets defs P) -> In set (sets defs P).
  Proof. intro. apply in_or_app. auto. Qed.

  Lemma hiding_in_sets set : In set (hiding_sets defs P) -> In set (sets defs P).
  Proof. intro. apply in_or_app. auto. Qed.

  Lemma legal_true a Q : legal defs P a Q = true ->
    a <> tau /\ ~ In tau (actions Q) /\ forall set, In set (sets defs P) -> ~ In tau set.
  Proof.
    unfold legal. rewrite !andb_true_iff, !not_mem, negb_true_iff, Nat.eqb_neq.
    intuition eauto using in_some_set.
  Qed.

  Lemma fresh_true a Q : fresh defs P a Q = true -> forall x, In x (actions Q) -> In x (xi defs P) -> x = a.
  Proof.
    unfold fresh. rewrite forallb_forall. intros H x ? ?. specialize (H x).
    rewrite orb_true_iff, not_mem, Nat.eqb_eq in H. tauto.
  Qed.

  Lemma uncaptured_true a Q : uncaptured defs P a Q = true ->
    forall set x, In set (sets defs P) -> In x (actions Q) -> (In x (red_set a Q set) <-> In a set).
  Proof.
    unfold uncaptured. rewrite forallb_forall. intros H set x known ?. specialize (H set known).
    rewrite orb_true_iff, mem_true, disjoint_true in H. rewrite in_red_set. destruct H as [|H]; [|specialize (H x)]; tauto.
  Qed.

  Lemma undisturbed_true a Q b : undisturbed defs P a Q b = true -> b <> a -> In b (xi defs P) ->
    forall set, In set (sets defs P) -> (In b (red_set a Q set) <-> In b set).
  Proof.
    unfold undisturbed. rewrite !orb_true_iff, !not_mem, forallb_forall. intros H ? ? set ?.
    rewrite (in_red_set a Q). destruct H as [[|]|H]; try tauto.
    specialize (H set). rewrite orb_true_iff, not_mem, mem_true in H. tauto.
  Qed.
End Fits.

#[export] Hint Resolve fits_start fits_lookup synchronisation_in_sets hiding_in_sets : core.
