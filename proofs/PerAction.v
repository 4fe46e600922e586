(* The per-action rule of docs/theory.md. *)

From Ssar Require Export Simulation.

Section PerAction.
  Variables (defs : definitions) (P : process) (a : action) (Q : body).
  Hypothesis is_legal : legal defs P a Q = true.
  Notation image := (red a Q).
  Notation refined := (red_all a Q defs).

  Definition reachable p := exists w, path defs P w p.

  Lemma reachable_step p x t : reachable p -> step defs p x t -> reachable t.
  Proof. intros [w] ?. exists (w ++ [x]). eauto using path_app. Qed.

  Lemma reachable_fits p : reachable p -> fits defs P p.
  Proof. intros []. eauto using fits_path. Qed.

  Lemma passes_by (test : action -> bool) (good : action -> Prop) x : x <> a ->
    (forall y, y <> a -> test y = true -> good y) ->
    (if x =? tau then of_tau defs P a test else test x) = true -> passes defs P a good x.
  Proof.
    intros ? sound H. split; auto. destruct (Nat.eqb_spec x tau); split; auto; try easy. intros _.
    unfold of_tau in H. rewrite andb_true_iff, not_mem, forallb_forall in H. destruct H. split; auto.
    intros. apply sound; auto. congruence.
  Qed.

  Lemma kept_other x p t : x <> a -> kept defs P a Q x = true -> reachable p ->
    step defs p x t -> step refined (image p) x (image t).
  Proof.
    unfold kept. destruct (Nat.eqb_spec x a); [easy|]. intros. eapply keep_other; eauto using reachable_fits.
    eapply passes_by; eauto. unfold unmoved. intros. eapply undisturbed_true; eauto.
  Qed.

  Lemma genuine_other_move x p t : x <> a -> genuine defs P a Q x = true -> reachable p ->
    step refined (image p) x t -> exists s, step defs p x s /\ t = image s.
  Proof.
    unfold genuine. destruct (Nat.eqb_spec x a); [easy|]. intros.
    eapply genuine_other_step; eauto using reachable_fits, step_of_image.
    eapply passes_by; eauto. intros y ? G. unfold genuine_other in G.
    rewrite andb_true_iff, orb_true_iff, !not_mem in G. split; [|tauto].
    unfold unmoved. intros. eapply undisturbed_true; eauto. tauto.
  Qed.

  Lemma kept_refined p t : kept defs P a Q a = true -> reachable p ->
    step defs p a t -> can refined Q (eq (image t)) (image p).
  Proof.
    unfold kept. rewrite Nat.eqb_refl, orb_true_iff, not_mem. intros [absent|] ? S.
    - destruct absent. apply (step_label _ _ _ _ _ S); auto using reachable_fits. now apply legal_true in is_legal.
    - eapply whole_body; eauto using reachable_fits.
  Qed.

  Lemma genuine_refined p w t : genuine defs P a Q a = true -> reachable p ->
    In w (runs Q) -> path refined (image p) w t -> exists s, step defs p a s /\ t = image s.
  Proof.
    unfold genuine. rewrite Nat.eqb_refl, andb_true_iff, orb_true_iff, andb_true_iff, not_mem.
    intros [? [absent|[]]] R W T.
    - destruct (run_actions _ _ W). inversion T as [|? x q v ? S rest]; subst; [easy|]. destruct absent.
      eapply body_move_starts; eauto using step_of_image, reachable_fits with datatypes.
    - eapply genuine_run; eauto using reachable_fits. destruct R as [u R].
      assert (C : calm defs P a Q P) by (apply calm_given; simpl; auto).
      revert R C. generalize P at 1 3. induction 1; eauto using calm_step.
  Qed.

  Lemma all_of (test : action -> bool) one other :
    forallb test (one ++ other) = true -> forallb test one = true /\ forallb test other = true.
  Proof. now rewrite forallb_app, andb_true_iff. Qed.

  Ltac split_conditions K G := simpl in K, G; try apply all_of in K; try apply all_of in G; unpack.

  Lemma forward phi : forallb (kept defs P a Q) (diamonds phi) = true -> forallb (genuine defs P a Q) (boxes phi) = true ->
    forall rho rho' : valuation, (forall v p, reachable p -> rho v p -> rho' v (image p)) ->
    forall p, reachable p -> sat defs rho phi p -> sat refined rho' (Red a Q phi) (image p).
  Proof.
    induction phi; intros K G rho rho' related p R; split_conditions K G; simpl; rewrite ?terminated_red; auto.
    - intros []. eauto 6.
    - intros []; eauto.
    - intros (t & S & ?). assert (sat refined rho' (Red a Q phi) (image t)) by eauto using reachable_step.
      destruct (Nat.eqb_spec x a) as [->|]; [|simpl; eauto using kept_other].
      apply sat_diamonds. eapply can_weaken; [eapply kept_refined; eauto|]. now intros ? <-.
    - intro all. destruct (Nat.eqb_spec x a) as [->|].
      + apply sat_boxes. intros. edestruct genuine_refined as (s & ? & ->); eauto using reachable_step.
      + intros t ?. edestruct genuine_other_move as (s & ? & ->); eauto using reachable_step.
    - intros least X closed. revert R. apply (least (fun s => reachable s -> X (image s))).
      intros t S ?. apply closed. refine (IHphi K G _ _ _ t _ S); auto.
      intros w s. unfold bind. destruct (w =? v); auto.
    - intros (X & dense & ?). exists (fun t => exists s, t = image s /\ reachable s /\ X s). split; eauto.
      intros ? (s & -> & ? & S). refine (IHphi K G _ _ _ s _ (dense _ S)); auto.
      intros w r. unfold bind. destruct (w =? v); eauto.
  Qed.

  Lemma backward phi : forallb (kept defs P a Q) (boxes phi) = true -> forallb (genuine defs P a Q) (diamonds phi) = true ->
    forall rho rho' : valuation, (forall v p, reachable p -> rho' v (image p) -> rho v p) ->
    forall p, reachable p -> sat refined rho' (Red a Q phi) (image p) -> sat defs rho phi p.
  Proof.
    induction phi; intros K G rho rho' related p R; split_conditions K G; simpl; rewrite ?terminated_red; auto.
    - intros []. eauto 6.
    - intros []; eauto.
    - destruct (Nat.eqb_spec x a) as [->|].
      + intro C. apply sat_diamonds, can_run in C as (w & t & ? & ? & ?).
        destruct (genuine_refined p w t) as (s & ? & ->); eauto 7 using reachable_step.
      + intros (t & ? & ?). destruct (genuine_other_move x p t) as (s & ? & ->); eauto 7 using reachable_step.
    - intros all t S. eapply IHphi; eauto using reachable_step.
      destruct (Nat.eqb_spec x a) as [->|]; [|eauto using kept_other].
      apply kept_refined, can_run in S as (w & ? & ? & ? & <-); auto. eapply sat_boxes; eauto.
    - intros least X closed. apply (least (fun t => forall s, t = image s -> reachable s -> X s)); auto.
      intros ? S s -> ?. apply closed. refine (IHphi K G _ _ _ s _ S); auto.
      intros w r. unfold bind. destruct (w =? v); auto.
    - intros (X & dense & ?). exists (fun s => reachable s /\ X (image s)). split; auto.
      intros s [? S]. refine (IHphi K G _ _ _ s _ (dense _ S)); auto.
      intros w r. unfold bind. destruct (w =? v); auto.
  Qed.

  Theorem holds_carries phi :
    carries_holds defs P a Q phi = true -> holds defs P phi -> holds refined (image P) (Red a Q phi).
  Proof. unfold carries_holds, holds. intro. unpack. apply forward; auto. now exists []. Qed.

  Theorem fails_carries phi :
    carries_fails defs P a Q phi = true -> ~ holds defs P phi -> ~ holds refined (image P) (Red a Q phi).
  Proof.
    unfold carries_fails, holds. intros ? fails S. unpack. apply fails. revert S. apply backward; auto. now exists [].
  Qed.
End PerAction.
