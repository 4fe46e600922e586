(* The three theorems of Majster-Cederbaum, Salger and Sorea, "A Priori Verification of Reactive Systems", from the
   per-action rule. The first has our further hypothesis `unambiguous`. *)

From Ssar Require Export PerAction.

Section Paper.
  Variables (defs : definitions) (P : process) (a : action) (Q : body).
  Hypothesis is_legal : legal defs P a Q = true.
  Notation refined_holds phi := (holds (red_all a Q defs) (red a Q P) (Red a Q phi)).

  Lemma paper_step_true : paper_step defs P Q = true ->
    sets defs P = synchronisation_sets defs P /\ uncaptured defs P a Q = true /\ forall test, of_tau defs P a test = true.
  Proof.
    unfold paper_step, uncaptured, of_tau, hidden, sets. destruct (hiding_sets defs P); [|easy].
    rewrite app_nil_r. simpl. rewrite disjoint_true, forallb_forall. repeat split. intros set ?.
    apply orb_true_iff. right. apply disjoint_true. intros x ? ?. eapply H; eauto. eapply in_some_set; eauto.
  Qed.

  Lemma first_in_body x : In x (first_actions Q) -> In x (actions Q).
  Proof.
    intro H. apply in_flat_map in H as (w & R & H). apply run_actions in R as [_ R]. apply R.
    destruct w; simpl in *; tauto.
  Qed.

  Lemma theorem_1_conditions phi x : theorem_1_applies defs P a Q phi = true -> In x (diamonds phi ++ boxes phi) ->
    kept defs P a Q x = true /\ genuine defs P a Q x = true.
  Proof.
    unfold theorem_1_applies, printed_theorem_1. rewrite !andb_true_iff, !disjoint_true.
    intros (((step & apart) & unnamed) & clear) ?. apply paper_step_true in step as (_ & free & silent).
    unfold kept, genuine, genuine_other, undisturbed. rewrite free, clear, !silent, !orb_true_r, andb_true_r.
    destruct (x =? a); [|destruct (x =? tau); auto].
    - split; auto. apply forallb_forall. intros. rewrite orb_true_iff, not_mem. auto.
    - rewrite andb_true_iff, !orb_true_iff, !not_mem. pose proof (first_in_body x). specialize (unnamed x). tauto.
  Qed.

  Theorem theorem_1 phi : theorem_1_applies defs P a Q phi = true -> (holds defs P phi <-> refined_holds phi).
  Proof.
    intro applies. split; [apply forward with (P := P)|apply backward with (P := P)]; auto; try (now exists []);
      apply forallb_forall; intros; eapply theorem_1_conditions; eauto using in_or_app.
  Qed.

  Lemma evenly_kept phi x : evenly defs P a Q phi = true -> In x (diamonds phi ++ boxes phi) -> kept defs P a Q x = true.
  Proof.
    unfold evenly, uniquely_synchronised. rewrite !andb_true_iff, orb_true_iff, not_mem, forallb_forall.
    setoid_rewrite subset_true. intros ((step & same) & named) ?. apply paper_step_true in step as (E & free & silent).
    unfold kept, undisturbed. rewrite free, silent, E, orb_true_r. destruct (x =? a), (x =? tau); auto.
    apply orb_true_iff. right. apply forallb_forall. intros set ?. destruct (memP a set); auto.
    apply mem_true, same; auto. destruct named as [[]|]; auto. eapply in_some_set; eauto.
  Qed.

  Theorem theorem_2 phi : theorem_2_applies defs P a Q phi = true -> holds defs P phi -> refined_holds phi.
  Proof.
    unfold theorem_2_applies. intro. unpack. apply holds_carries; auto. apply andb_true_iff. split.
    - apply forallb_forall. eauto using evenly_kept, in_or_app.
    - now destruct (boxes phi).
  Qed.

  Theorem theorem_3 phi : theorem_3_applies defs P a Q phi = true -> ~ holds defs P phi -> ~ refined_holds phi.
  Proof.
    unfold theorem_3_applies. intro. unpack. apply fails_carries; auto. apply andb_true_iff. split.
    - apply forallb_forall. eauto using evenly_kept, in_or_app.
    - now destruct (diamonds phi).
  Qed.
End Paper.
