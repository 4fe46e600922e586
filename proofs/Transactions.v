(* The transaction rule, after Lipton, "Reduction: a method of proving properties of parallel programs". Any run, with
   its late threads finished, can be rearranged into whole transactions and then some early moves. *)

From Coq Require Import FunctionalExtensionality Lia.
From Ssar Require Export Networks.

#[local] Hint Constructors run serial leads : core.

Lemma finite_choice (used : list resource) (fits : resource -> value -> Prop) (default : resource -> value) :
  (forall r, In r used -> exists v, fits r v) -> (forall r, ~ In r used -> fits r (default r)) ->
  exists chosen, forall r, fits r (chosen r).
Proof.
  revert default. induction used as [|r used IH]; intros default some others; [eauto|].
  destruct (some r) as [v ?]; [now left|]. apply (IH (fun other => if other =? r then v else default other)).
  - auto with datatypes.
  - intros other ?. destruct (Nat.eqb_spec other r) as [->|]; auto. apply others. now intros [<-|].
Qed.

Lemma split_at_first {A} (good : A -> Prop) w : (forall x, good x \/ ~ good x) ->
  Forall good w \/ exists before x after, w = before ++ x :: after /\ Forall good before /\ ~ good x.
Proof.
  intro decide. induction w as [|x w IH]; auto. destruct (decide x); [|right; now exists [], x, w].
  destruct IH as [|(before & y & after & -> & ? & ?)]; auto. right. exists (x :: before), y, after. auto.
Qed.

Section Reduction.
  Variables (has_move : move -> Prop) (possible : thread -> place -> resource -> value -> Prop).
  Variable phase_of : thread -> place -> phase.
  Notation step := (step has_move).
  Notation run := (run has_move).
  Notation reachable := (reachable has_move).
  Notation serial := (serial has_move phase_of).
  Notation phase_in := (phase_in phase_of).
  Notation alone := (alone phase_of).
  Notation at_rest := (at_rest phase_of).
  Notation early := (into_early phase_of).
  Notation "'of' t" := (fun m : move => mover m = t) (at level 10).
  Notation "'not_of' t" := (fun m : move => mover m <> t) (at level 10).

  Lemma run_app s u q v t : run s u q -> run q v t -> run s (u ++ v) t.
  Proof. induction 1; simpl; eauto. Qed.

  Lemma run_split u : forall s v t, run s (u ++ v) t -> exists q, run s u q /\ run q v t.
  Proof.
    induction u; simpl; intros s v t R; eauto. inversion R as [|? ? ? ? ? ? rest]; subst.
    apply IHu in rest as (q & ? & ?). eauto.
  Qed.

  Lemma reachable_run s w t : reachable s -> run s w t -> reachable t.
  Proof. intros [u] ?. exists (u ++ w). eauto using run_app. Qed.

  Lemma reachable_step s m t : reachable s -> step m s t -> reachable t.
  Proof. eauto using reachable_run. Qed.

  Theorem serial_is_real s : serial s -> reachable s.
  Proof. induction 1; [now exists []|eauto using reachable_step]. Qed.

  Lemma step_own m s t : step m s t -> places t (mover m) = target m.
  Proof. intros (_ & _ & -> & _). unfold moved. now rewrite Nat.eqb_refl. Qed.

  Lemma step_other m s t other : step m s t -> mover m <> other -> places t other = places s other.
  Proof. intros (_ & _ & -> & _) ?. unfold moved. destruct (Nat.eqb_spec other (mover m)); congruence. Qed.

  Lemma run_other s w last t : run s w last -> Forall (not_of t) w -> places last t = places s t.
  Proof. induction 1; inversion 1; subst; auto. rewrite IHrun; eauto using step_other. Qed.

  (** * From pairs to the network *)

  Hypothesis pairs : covers_pairs has_move possible.

  Lemma is_possible s : reachable s -> forall t r, possible t (places s t) r (values s r).
  Proof.
    destruct pairs as [first closed]. intros [w R]. revert R.
    assert (H : forall t r, possible t (places start t) r (values start r)) by auto. revert H. generalize start.
    intros u H R. induction R as [|u m u' ? ? S]; auto. apply IHR. intros t r.
    pose proof S as (M & from & _ & E). destruct (closed m r _ _ M (E r)) as [own others].
    destruct (Nat.eq_dec (mover m) t) as [<-|].
    - rewrite (step_own _ _ _ S). apply own. now rewrite <- from.
    - rewrite (step_other _ _ _ _ S); auto.
  Qed.

  Lemma are_compatible s t t' : reachable s -> compatible possible t (places s t) t' (places s t').
  Proof. intros ? r. eauto using is_possible. Qed.

  Lemma moves_commute x y before t : mover y <> mover x -> moved y (moved x before) t = moved x (moved y before) t.
  Proof. unfold moved. destruct (Nat.eqb_spec t (mover x)), (Nat.eqb_spec t (mover y)); congruence. Qed.

  Lemma moved_other m before t : mover m <> t -> moved m before t = before t.
  Proof. unfold moved. destruct (Nat.eqb_spec t (mover m)); congruence. Qed.

  Lemma swap x y s s1 s2 : reachable s -> step x s s1 -> step y s1 s2 -> mover y <> mover x -> swaps possible x y ->
    exists s3, step y s s3 /\ step x s3 s2.
  Proof.
    intros R X Y ? swappable. pose proof X as (? & at_x & after_x & by_x). pose proof Y as (? & at_y & after_y & by_y).
    assert (at_y' : places s (mover y) = source y) by (rewrite <- (step_other _ _ _ _ X); auto).
    destruct (finite_choice (uses y) (fun r v => effect y r (values s r) v /\ effect x r v (values s2 r)) (values s))
      as [chosen fits].
    1, 2: intros r ?; specialize (by_x r); specialize (by_y r); unfold effect in *;
      destruct (in_dec Nat.eq_dec r (uses y)), (in_dec Nat.eq_dec r (uses x)); try easy; try (split; congruence).
    - eapply swappable; eauto; rewrite <- ?at_x, <- ?at_y'; auto using is_possible.
      rewrite at_y', <- at_y, <- (step_own _ _ _ X). eauto using are_compatible, reachable_step.
    - exists (values s2 r). split; congruence.
    - exists {| places := moved y (places s); values := chosen |}. repeat split; simpl; auto; try apply fits.
      + now rewrite moved_other.
      + intro t. rewrite after_y, <- moves_commute by auto. f_equal. now apply functional_extensionality.
  Qed.

  Lemma meet x y s s1 s2 : reachable s -> step x s s1 -> step y s s2 -> mover y <> mover x -> meets possible x y ->
    exists s3, step y s1 s3 /\ step x s2 s3.
  Proof.
    intros R X Y ? meeting. pose proof X as (? & at_x & after_x & by_x). pose proof Y as (? & at_y & after_y & by_y).
    destruct (finite_choice (uses y) (fun r v => effect y r (values s1 r) v /\ effect x r (values s2 r) v) (values s1))
      as [chosen fits].
    1, 2: intros r ?; specialize (by_x r); specialize (by_y r); unfold effect in *;
      destruct (in_dec Nat.eq_dec r (uses y)), (in_dec Nat.eq_dec r (uses x)); try easy; try (split; congruence).
    - eapply meeting; eauto; rewrite <- ?at_x, <- ?at_y; auto using is_possible, are_compatible.
    - exists (values s2 r). split; congruence.
    - exists {| places := moved y (places s1); values := chosen |}. repeat split; simpl; auto; try apply fits.
      + rewrite (step_other _ _ _ _ X); auto.
      + rewrite (step_other _ _ _ _ Y); auto.
      + intro t. rewrite (functional_extensionality _ _ after_x), (functional_extensionality _ _ after_y).
        now apply moves_commute.
  Qed.

  (** * Rearranging a run *)

  Lemma pull x s w s1 : run s w s1 -> reachable s -> forall s2, step x s1 s2 ->
    Forall (fun y => mover y <> mover x /\ (has_move y -> swaps possible y x)) w -> exists s3, step x s s3 /\ run s3 w s2.
  Proof.
    induction 1 as [|s y s' w ? Y]; intros R s2 X all; [eauto|]. inversion all as [|? ? [? S]]; subst.
    destruct IHrun with s2 as (s3 & X' & ?); eauto using reachable_step.
    destruct (swap y x s s' s3) as (? & ? & ?); eauto. apply S, Y.
  Qed.

  Lemma push x s1 w s2 : run s1 w s2 -> forall s, reachable s -> step x s s1 -> right_mover has_move possible x ->
    Forall (not_of (mover x)) w -> exists s3, run s w s3 /\ step x s3 s2.
  Proof.
    induction 1 as [s1|s1 y s' w last Y]; intros s R X right all; [eauto|]. inversion all; subst.
    destruct (swap x y s s1 s') as (s3 & ? & ?); auto. { apply right; auto. apply Y. }
    destruct IHrun with s3 as (? & ? & ?); eauto using reachable_step.
  Qed.

  Lemma postpone x s w last : run s w last -> reachable s -> forall s1, step x s s1 -> left_mover has_move possible x ->
    Forall (not_of (mover x)) w -> exists s2, run s1 w s2 /\ step x last s2.
  Proof.
    induction 1 as [|s y s' w ? Y]; intros R s1 X left all; [eauto|]. inversion all; subst.
    destruct (meet x y s s1 s') as (s3 & ? & ?); auto. { apply left; auto. apply Y. }
    destruct IHrun with s3 as (? & ? & ?); eauto using reachable_step.
  Qed.

  Hypothesis phases : two_phase has_move possible phase_of.

  Lemma late_moves_left m s s' : step m s s' -> phase_in s (mover m) = Late ->
    left_mover has_move possible m /\ phase_in s' (mover m) <> Early.
  Proof.
    intros S. unfold Networks.phase_in. rewrite (step_own _ _ _ S). destruct S as (M & -> & _). now apply phases.
  Qed.

  Lemma own_moves_first t s w last : run s w last -> reachable s -> Forall early w ->
    exists own middle others, run s own middle /\ run middle others last /\ length others <= length w /\
      Forall (of t) own /\ Forall (not_of t) others /\ Forall early others.
  Proof.
    induction 1 as [s|s x s' w last X]; intros R all; [exists [], s, []; repeat split; auto|]. inversion all; subst.
    destruct IHrun as (own & middle & others & O & ? & ? & by_t & ? & ?); eauto using reachable_step.
    destruct (Nat.eq_dec (mover x) t); [exists (x :: own), middle, others; simpl; repeat split; eauto|].
    destruct (push x _ _ _ O s) as (sooner & ? & ?); auto.
    - apply phases; auto. apply X.
    - revert by_t. apply Forall_impl. congruence.
    - exists own, sooner, (x :: others). simpl. repeat split; eauto. lia.
  Qed.

  Lemma stays_serial t s w last : run s w last -> Forall (of t) w -> serial s -> alone t s -> serial last /\ alone t last.
  Proof.
    induction 1 as [|s m s' ? ? S]; inversion 1; subst; auto. intros ? others. apply IHrun; eauto.
    intros other ?. unfold Networks.phase_in. rewrite (step_other _ _ _ _ S); auto. now apply others.
  Qed.

  Lemma all_rest t s : alone t s -> phase_in s t = Rest -> at_rest s.
  Proof. intros others ? other. destruct (Nat.eq_dec other t) as [->|]; auto. Qed.

  Hypothesis finishing : finishes has_move phase_of.

  (* From s, some further moves lead to a state that whole transactions and then early moves lead to. *)
  Definition reducible s :=
    exists further last calm w, run s further last /\ serial calm /\ at_rest calm /\ run calm w last /\ Forall early w.

  Definition reduces_from_late w :=
    forall t u s, serial u -> alone t u -> phase_in u t <> Early -> run u w s -> reducible s.

  (* The first thread to commit goes first, as the early moves of the others are right movers. *)
  Lemma from_rest w : (forall shorter, length shorter < length w -> reduces_from_late shorter) ->
    forall u s, serial u -> at_rest u -> run u w s -> reducible s.
  Proof.
    intros IH u s U calm R. destruct (split_at_first early w) as [|(before & m & after & -> & E & commits)].
    - intro x. unfold into_early. destruct (phase_of _ _); auto; now right.
    - exists [], s, u, w. auto 6.
    - apply run_split in R as (q & B & R). inversion R as [|? ? q' ? ? M rest]; subst.
      destruct (own_moves_first (mover m) _ _ _ B) as (own & middle & others & O & T & ? & ? & N & right);
        auto using serial_is_real.
      destruct (stays_serial (mover m) _ _ _ O); auto. { now intros ? _. }
      destruct (pull m _ _ _ T) with q' as (committed & C & ?); auto using serial_is_real.
      { rewrite Forall_forall in *. intros y ?. split; auto. intro H'.
        apply (proj1 (proj2 phases y H')); auto; [apply M|]. intro. now apply (N y). }
      destruct (stays_serial (mover m) middle [m] committed); eauto.
      apply (IH (others ++ after)) with (mover m) committed; eauto using run_app.
      + rewrite !app_length. simpl. lia.
      + unfold Networks.phase_in. now rewrite (step_own _ _ _ C).
  Qed.

  (* A late thread's next move is a left mover, and goes first. If it has none in the run, it finishes behind the run. *)
  Lemma from_late w : reduces_from_late w.
  Proof.
    induction w as [w IH] using (induction_ltof1 _ (@length move)). intros t u s U others ? R.
    destruct (phase_in u t) eqn:now; [eauto using from_rest, all_rest|easy|].
    destruct (split_at_first (not_of t) w) as [absent|(before & m & after & -> & N & own)]; [intro; lia| |].
    - pose proof (finishing u t U others now) as F. clear now. revert s R.
      induction F as [u|u m u' late by_t M]; intros s R; [eauto using from_rest, all_rest|]. subst t.
      destruct (postpone m _ _ _ R) with u' as (s' & ? & ?); auto using serial_is_real.
      { eapply late_moves_left; eauto. }
      destruct (stays_serial (mover m) u [m] u'); eauto.
      destruct IHF with s' as (further & last & calm & v & ? & ?); auto.
      exists (m :: further), last, calm, v. eauto.
    - assert (mover m = t) as <- by lia. apply run_split in R as (q & B & R).
      inversion R as [|? ? q' ? ? M rest]; subst.
      destruct (late_moves_left _ _ _ M) as [left _].
      { unfold Networks.phase_in. now rewrite (run_other _ _ _ _ B). }
      destruct (pull m _ _ _ B) with q' as (u' & M' & ?); auto using serial_is_real.
      { revert N. apply Forall_impl. intros. split; auto. intro. now apply left. }
      destruct (stays_serial (mover m) u [m] u'); eauto.
      apply (IH (before ++ after)) with (mover m) u'; eauto using run_app.
      + unfold ltof. rewrite !app_length. simpl. lia.
      + eapply late_moves_left; eauto.
  Qed.

  Lemma all_reducible s : reachable s -> reducible s.
  Proof. intros [w ?]. apply (from_rest w) with start; auto using from_late. apply phases. Qed.

  (** * Safety *)

  Theorem transactions_keep_safety monitor bad : watches has_move phase_of monitor bad ->
    (forall s, serial s -> at_rest s -> ~ bad (values s monitor)) -> forall s, reachable s -> ~ bad (values s monitor).
  Proof.
    intros watching safe s R B. destruct (all_reducible s R) as (further & last & calm & w & F & S & C & W & E).
    assert (at_last : bad (values last monitor)).
    { clear R W. induction F as [|? ? ? ? ? (M & _ & _ & by_m)]; auto. now apply IHF, (watching _ _ _ M (by_m _)). }
    apply (safe calm S C). clear F S C. induction W as [|? ? ? ? ? (M & _ & _ & by_m)]; auto.
    inversion E; subst. apply (watching _ _ _ M (by_m _)); auto.
  Qed.

  (** * Deadlock *)

  Lemma early_way s w last t : run s w last -> Forall early w ->
    leads has_move phase_of t (places s t) (places last t) /\ (phase_in s t = Early -> phase_in last t = Early).
  Proof.
    unfold Networks.phase_in. induction 1 as [|s m s' ? ? S]; inversion 1; subst; auto.
    destruct IHrun as [way stays]; auto. destruct (Nat.eq_dec (mover m) t) as [<-|].
    - rewrite (step_own _ _ _ S) in *. destruct S as (? & -> & _). auto.
    - rewrite (step_other _ _ _ _ S) in *; auto.
  Qed.

  Variable rank : thread -> place -> nat.
  Hypothesis patient : never_waits has_move phase_of.
  Hypothesis in_order : ordered has_move possible phase_of rank.

  Lemma enabled_or_waiting x s w last : run s w last -> reachable s -> Forall early w -> Forall (not_of (mover x)) w ->
    phase_of (mover x) (source x) = Early -> (exists s', step x s s') ->
    (exists s', step x last s') \/ exists t, phase_in last t = Early /\ rank t (places last t) < rank (mover x) (source x).
  Proof.
    induction 1 as [|s y s1 w last Y rest]; intros R E N ? [s' X]; [eauto|].
    assert (still : places last (mover x) = source x) by (rewrite (run_other s (y :: w)); eauto; apply X).
    inversion E; inversion N; subst. destruct (early_way _ _ _ (mover y) rest) as [way stays]; auto.
    unfold Networks.phase_in in stays. rewrite (step_own _ _ _ Y) in way, stays.
    destruct (in_order x y (places last (mover y))); auto; try apply X; try apply Y; eauto.
    - rewrite <- still. eauto using are_compatible, reachable_run.
    - destruct (meet x y s s' s1) as (? & _ & ?); eauto using reachable_step.
  Qed.

  (* So the serial system has every deadlock, and every state in which all have terminated. *)
  Theorem transactions_keep_deadlocks s : reachable s -> stuck has_move s -> serial s /\ at_rest s.
  Proof.
    intros R S. destruct (all_reducible s R) as (further & last & calm & w & F & C & quiet & W & E).
    destruct F; [|edestruct S; eauto].
    assert (none : forall n t, rank t (places s t) < n -> phase_in s t <> Early).
    { induction n; intros t ? waits; [lia|].
      destruct (own_moves_first t _ _ _ W) as (own & middle & others & O & T & _ & ? & N & ?); auto using serial_is_real.
      destruct (stays_serial t _ _ _ O); auto. { now intros ? _. }
      unfold Networks.phase_in in waits. rewrite (run_other _ _ _ _ T N) in *.
      destruct (patient middle t) as (x & s' & <- & X); auto. pose proof X as (_ & from & _). rewrite from in *.
      destruct (enabled_or_waiting x _ _ _ T) as [[]|(t & ? & ?)]; eauto using serial_is_real.
      - eapply S; eauto.
      - apply (IHn t); auto. lia. }
    destruct W as [|calm m s' w s M rest]; auto. inversion E; subst. exfalso. eapply (none _ (mover m)); eauto.
    apply (early_way _ _ _ (mover m) rest); auto. unfold Networks.phase_in. now rewrite (step_own _ _ _ M).
  Qed.
End Reduction.
