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

Lemma total_le n f g : (forall t, t < n -> f t <= g t) -> total n f <= total n g.
Proof. induction n; simpl; intros; [easy|apply Nat.add_le_mono; auto]. Qed.

Lemma total_lt n f g t : (forall t, f t <= g t) -> t < n -> f t < g t -> total n f < total n g.
Proof.
  intros below ? ?. induction n; simpl; [lia|]. pose proof (total_le n f g (fun t _ => below t)).
  specialize (below n). destruct (Nat.eq_dec t n); subst; lia.
Qed.

Lemma split_at_first {A} (good : A -> Prop) w : (forall x, good x \/ ~ good x) ->
  Forall good w \/ exists before x after, w = before ++ x :: after /\ Forall good before /\ ~ good x.
Proof.
  intro decide. induction w as [|x w IH]; auto. destruct (decide x); [|right; now exists [], x, w].
  destruct IH as [|(before & y & after & -> & ? & ?)]; auto. right. exists (x :: before), y, after. auto.
Qed.

Section Reduction.
  Variables (has_move : move -> Prop) (allowed : position -> position -> resource -> value -> Prop).
  Variable phase_of : thread -> place -> phase.
  Notation step := (step has_move).
  Notation run := (run has_move).
  Notation reachable := (reachable has_move).
  Notation serial := (serial has_move phase_of).
  Notation phase_in := (phase_in phase_of).
  Notation has_turn := (has_turn phase_of).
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

  Lemma preserved (good : state -> Prop) :
    good start -> (forall m s s', step m s s' -> good s -> good s') -> forall s, reachable s -> good s.
  Proof. intros first next s [w R]. induction R; eauto. Qed.

  (** * From two threads and one resource to the network *)

  Hypothesis is_allowed : invariant has_move allowed.

  Lemma are_compatible s t t' p p' :
    reachable s -> t <> t' -> places s t = p -> places s t' = p' -> compatible allowed (t, p) (t', p').
  Proof. intros ? ? <- <- r. eauto. Qed.

  Lemma moves_commute x y before t : mover y <> mover x -> moved y (moved x before) t = moved x (moved y before) t.
  Proof. unfold moved. destruct (Nat.eqb_spec t (mover x)), (Nat.eqb_spec t (mover y)); congruence. Qed.

  Lemma moved_other m before t : mover m <> t -> moved m before t = before t.
  Proof. unfold moved. destruct (Nat.eqb_spec t (mover m)); congruence. Qed.

  Lemma swap x y s s1 s2 : reachable s -> step x s s1 -> step y s1 s2 -> mover y <> mover x -> swaps allowed x y ->
    exists s3, step y s s3 /\ step x s3 s2.
  Proof.
    intros R X Y ? swappable. pose proof X as (? & at_x & after_x & by_x). pose proof Y as (? & at_y & after_y & by_y).
    assert (at_y' : places s (mover y) = source y) by (rewrite <- (step_other _ _ _ _ X); auto).
    destruct (finite_choice (uses y) (fun r v => effect y r (values s r) v /\ effect x r v (values s2 r)) (values s))
      as [chosen fits].
    1, 2: intros r ?; specialize (by_x r); specialize (by_y r); unfold effect in *;
      destruct (in_dec Nat.eq_dec r (uses y)), (in_dec Nat.eq_dec r (uses x)); try easy; try (split; congruence).
    - eapply swappable; eauto.
      + apply (are_compatible s2); eauto using reachable_step, step_own.
        rewrite (step_other _ _ _ _ Y); eauto using step_own.
      + apply (are_compatible s); auto.
      + apply (are_compatible s1); eauto using reachable_step, step_own.
      + unfold before. rewrite <- at_x, <- at_y'. auto.
    - exists (values s2 r). split; congruence.
    - exists {| places := moved y (places s); values := chosen |}. repeat split; simpl; auto; try apply fits.
      + now rewrite moved_other.
      + intro t. rewrite after_y, <- moves_commute by auto. f_equal. now apply functional_extensionality.
  Qed.

  Lemma meet x y s s1 s2 : reachable s -> step x s s1 -> step y s s2 -> mover y <> mover x -> meets allowed x y ->
    exists s3, step y s1 s3 /\ step x s2 s3.
  Proof.
    intros R X Y ? meeting. pose proof X as (? & at_x & after_x & by_x). pose proof Y as (? & at_y & after_y & by_y).
    destruct (finite_choice (uses y) (fun r v => effect y r (values s1 r) v /\ effect x r (values s2 r) v) (values s1))
      as [chosen fits].
    1, 2: intros r ?; specialize (by_x r); specialize (by_y r); unfold effect in *;
      destruct (in_dec Nat.eq_dec r (uses y)), (in_dec Nat.eq_dec r (uses x)); try easy; try (split; congruence).
    - eapply meeting; eauto.
      + apply (are_compatible s2); eauto using reachable_step, step_own. rewrite (step_other _ _ _ _ Y); auto.
      + apply (are_compatible s); auto.
      + apply (are_compatible s1); eauto using reachable_step, step_own. rewrite (step_other _ _ _ _ X); auto.
      + unfold before. rewrite <- at_x, <- at_y. auto.
    - exists (values s2 r). split; congruence.
    - exists {| places := moved y (places s1); values := chosen |}. repeat split; simpl; auto; try apply fits.
      + rewrite (step_other _ _ _ _ X); auto.
      + rewrite (step_other _ _ _ _ Y); auto.
      + intro t. rewrite (functional_extensionality _ _ after_x), (functional_extensionality _ _ after_y).
        now apply moves_commute.
  Qed.

  (** * Rearranging a run *)

  Lemma pull x s w s1 : run s w s1 -> reachable s -> forall s2, step x s1 s2 ->
    Forall (fun y => mover y <> mover x /\ (has_move y -> swaps allowed y x)) w -> exists s3, step x s s3 /\ run s3 w s2.
  Proof.
    induction 1 as [|s y s' w ? Y]; intros R s2 X all; [eauto|]. inversion all as [|? ? [? S]]; subst.
    destruct IHrun with s2 as (s3 & X' & ?); eauto using reachable_step.
    destruct (swap y x s s' s3) as (? & ? & ?); eauto. apply S, Y.
  Qed.

  Lemma push x s1 w s2 : run s1 w s2 -> forall s, reachable s -> step x s s1 -> right_mover has_move allowed x ->
    Forall (not_of (mover x)) w -> exists s3, run s w s3 /\ step x s3 s2.
  Proof.
    induction 1 as [s1|s1 y s' w last Y]; intros s R X right all; [eauto|]. inversion all; subst.
    destruct (swap x y s s1 s') as (s3 & ? & ?); auto. { apply right; auto. apply Y. }
    destruct IHrun with s3 as (? & ? & ?); eauto using reachable_step.
  Qed.

  Lemma postpone x s w last : run s w last -> reachable s -> forall s1, step x s s1 -> left_mover has_move allowed x ->
    Forall (not_of (mover x)) w -> exists s2, run s1 w s2 /\ step x last s2.
  Proof.
    induction 1 as [|s y s' w ? Y]; intros R s1 X left all; [eauto|]. inversion all; subst.
    destruct (meet x y s s1 s') as (s3 & ? & ?); auto. { apply left; auto. apply Y. }
    destruct IHrun with s3 as (? & ? & ?); eauto using reachable_step.
  Qed.

  Hypothesis phases : two_phase has_move allowed phase_of.

  Lemma late_moves_left m s s' : step m s s' -> phase_in s (mover m) = Late ->
    left_mover has_move allowed m /\ phase_in s' (mover m) <> Early.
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

  Definition alone t s := forall other, other <> t -> phase_in s other = Rest.
  Definition is_first t s := forall other, other <> t -> phase_in s other = Rest \/ t < other.

  Lemma turn_alone t s : alone t s -> has_turn t s.
  Proof. intros others ? ?. auto. Qed.

  Lemma turn_first t s : is_first t s -> phase_in s t = Late -> has_turn t s.
  Proof. intros first ? other ?. destruct (first other); auto. Qed.

  Lemma phase_other m s s' other : step m s s' -> mover m <> other -> phase_in s' other = phase_in s other.
  Proof. intros S ?. unfold Networks.phase_in. now rewrite (step_other _ _ _ _ S). Qed.

  Lemma phase_own m s s' : step m s s' -> phase_in s' (mover m) = phase_of (mover m) (target m).
  Proof. intros S. unfold Networks.phase_in. now rewrite (step_own _ _ _ S). Qed.

  Lemma stays_serial t s w last : run s w last -> Forall (of t) w -> serial s -> alone t s -> serial last /\ alone t last.
  Proof.
    induction 1 as [|s m s' ? ? S]; inversion 1; subst; auto. intros ? others. apply IHrun; eauto using turn_alone.
    intros other ?. rewrite (phase_other _ _ _ _ S); auto.
  Qed.

  Hypothesis finishing : finishes has_move phase_of.

  (* Some further moves, which make no thread early, lead from s to `last`. *)
  Definition extends s last := exists further, run s further last /\ forall t, phase_in last t = Early -> phase_in s t = Early.

  Lemma extends_refl s : extends s s.
  Proof. exists []. auto. Qed.

  Lemma extends_trans s q last : extends s q -> extends q last -> extends s last.
  Proof. intros (u & ? & ?) (v & ? & ?). exists (u ++ v). eauto using run_app. Qed.

  Lemma extends_late m s s' : step m s s' -> phase_in s (mover m) = Late -> extends s s'.
  Proof.
    intros S late. exists [m]. split; eauto. intro t. destruct (Nat.eq_dec (mover m) t) as [<-|].
    - now destruct (late_moves_left _ _ _ S late).
    - now rewrite (phase_other _ _ _ _ S).
  Qed.

  (* Thread t can get from u to rest first, and a run of at most n moves is left to lead to an extension of s. *)
  Definition goes_first t u n s := exists u' w last,
    serial u' /\ phase_in u' t = Rest /\ (forall other, other <> t -> phase_in u' other = phase_in u other) /\
    run u' w last /\ length w <= n /\ extends s last.

  Lemma first_already t u w s : serial u -> phase_in u t = Rest -> run u w s -> goes_first t u (length w) s.
  Proof. exists u, w, s. auto 7 using extends_refl. Qed.

  Lemma first_move m u u' n n' s s' : step m u u' -> serial u -> is_first (mover m) u -> phase_in u (mover m) = Late ->
    extends s s' -> n' <= n ->
    (serial u' -> is_first (mover m) u' -> phase_in u' (mover m) <> Early -> goes_first (mover m) u' n' s') ->
    goes_first (mover m) u n s.
  Proof.
    intros M U first late ? ? onward. destruct onward as (q & w & last & ? & ? & same & ? & ? & ?).
    - eauto using turn_first.
    - intros other ?. rewrite (phase_other _ _ _ _ M); auto.
    - eapply late_moves_left; eauto.
    - exists q, w, last. repeat split; eauto using extends_trans; [|lia].
      intros other ?. rewrite same, (phase_other _ _ _ _ M); auto.
  Qed.

  (* A late thread's next move is a left mover, and goes first. If it has none in the run, it finishes behind the run. *)
  Lemma late_goes_first t w : forall u s,
    run u w s -> serial u -> is_first t u -> phase_in u t <> Early -> goes_first t u (length w) s.
  Proof.
    induction w as [w IH] using (induction_ltof1 _ (@length move)). intros u s R U first ready.
    destruct (phase_in u t) eqn:now; [now apply first_already|easy|]. clear ready.
    destruct (split_at_first (not_of t) w) as [absent|(sooner & m & later & -> & N & own)]; [intro; lia| |].
    - destruct (finishing u t U) as (way & last & F & own & rests); auto using turn_first.
      assert (ready : phase_in u t <> Early) by congruence. clear now. revert s R.
      induction F as [u|u m u' way last M]; intros s R; [now apply first_already|]. inversion own; subst.
      destruct (phase_in u (mover m)) eqn:late; [now apply first_already|easy|].
      destruct (postpone m _ _ _ R) with u' as (s' & ? & ?); auto using serial_is_real.
      { eapply late_moves_left; eauto. }
      apply (first_move m u u' _ (length w) s s'); auto. apply (extends_late m); auto.
      unfold Networks.phase_in. now rewrite (run_other _ _ _ _ R).
    - assert (mover m = t) as <- by lia. apply run_split in R as (q & B & R).
      inversion R as [|? ? q' ? ? M rest]; subst.
      destruct (late_moves_left _ _ _ M) as [left _].
      { unfold Networks.phase_in. now rewrite (run_other _ _ _ _ B). }
      destruct (pull m _ _ _ B) with q' as (u' & M' & ?); auto using serial_is_real.
      { revert N. apply Forall_impl. intros. split; auto. intro. now apply left. }
      assert (length (sooner ++ later) < length (sooner ++ m :: later)) by (rewrite !app_length; simpl; lia).
      apply (first_move m u u' _ (length (sooner ++ later)) s s); auto using extends_refl with arith.
      apply IH; eauto using run_app.
  Qed.

  (* Whole transactions and then early moves lead to s. *)
  Definition pending s := exists calm w, serial calm /\ at_rest calm /\ run calm w s /\ Forall early w.
  Definition reducible s := exists last, extends s last /\ pending last.

  Lemma reducible_before s last : extends s last -> reducible last -> reducible s.
  Proof. intros ? (q & ? & ?). exists q. eauto using extends_trans. Qed.

  (* The first thread to commit goes first, as the early moves of the others are right movers. *)
  Lemma from_rest w : forall u s, serial u -> at_rest u -> run u w s -> reducible s.
  Proof.
    induction w as [w IH] using (induction_ltof1 _ (@length move)). intros u s U calm R.
    destruct (split_at_first early w) as [|(sooner & m & later & -> & E & commits)].
    - intro x. unfold into_early. destruct (phase_of _ _); auto; now right.
    - exists s. split; [apply extends_refl|]. exists u, w. auto.
    - apply run_split in R as (q & B & R). inversion R as [|? ? q' ? ? M rest]; subst.
      destruct (own_moves_first (mover m) _ _ _ B) as (own & middle & others & O & T & ? & ? & N & right);
        auto using serial_is_real.
      destruct (stays_serial (mover m) _ _ _ O); auto. { now intros ? _. }
      destruct (pull m _ _ _ T) with q' as (committed & C & ?); auto using serial_is_real.
      { rewrite Forall_forall in *. intros y ?. split; auto. intro H'.
        apply (proj1 (proj2 (proj2 phases) y H')); auto; [apply M|]. intro. now apply (N y). }
      destruct (stays_serial (mover m) middle [m] committed) as [? by_itself]; eauto.
      destruct (late_goes_first (mover m) (others ++ later) committed s) as (u' & w & last & ? & ? & same & ? & ? & ?);
        eauto using run_app.
      + left. auto.
      + now rewrite (phase_own _ _ _ C).
      + apply (reducible_before s last), (IH w) with u'; auto.
        * unfold ltof. rewrite app_length in *. simpl. lia.
        * intro t. destruct (Nat.eq_dec t (mover m)) as [->|]; auto. rewrite same; auto.
  Qed.

  Lemma from_start t s : reachable s -> exists u w last, serial u /\ run u w last /\ extends s last /\
    forall other, phase_in u other = if other <? t then Rest else phase_of other 0.
  Proof.
    intros [w R]. induction t as [|t (u & v & q & U & V & ? & now)]; [exists start, w, s; auto using extends_refl|].
    destruct (late_goes_first t v u q) as (u' & v' & last & ? & ? & same & ? & _ & ?); auto.
    - intros other ?. rewrite now. destruct (Nat.ltb_spec other t); auto. right. lia.
    - rewrite now, Nat.ltb_irrefl. apply phases.
    - exists u', v', last. repeat split; eauto using extends_trans. intro other.
      destruct (Nat.ltb_spec other (S t)), (Nat.eq_dec other t) as [->|]; auto; try lia;
        rewrite same, now by auto; destruct (Nat.ltb_spec other t); auto; lia.
  Qed.

  Lemma all_reducible s : reachable s -> reducible s.
  Proof.
    intro R. destruct phases as (_ & (n & beyond) & _). destruct (from_start n s R) as (u & w & last & ? & ? & ? & now).
    apply (reducible_before s last), (from_rest w u); auto. intro t. rewrite now. destruct (Nat.ltb_spec t n); auto.
  Qed.

  (** * Safety *)

  Theorem transactions_keep_safety monitor bad : watches has_move phase_of monitor bad ->
    (forall s, serial s -> at_rest s -> ~ bad (values s monitor)) -> forall s, reachable s -> ~ bad (values s monitor).
  Proof.
    intros watching safe s R B. destruct (all_reducible s R) as (last & (further & F & _) & calm & w & S & C & W & E).
    assert (at_last : bad (values last monitor)).
    { clear R W. induction F as [|? ? ? ? ? (M & _ & _ & by_m)]; auto. now apply IHF, (watching _ _ _ M (by_m _)). }
    apply (safe calm S C). clear F S C. induction W as [|? ? ? ? ? (M & _ & _ & by_m)]; auto.
    inversion E; subst. apply (watching _ _ _ M (by_m _)); auto.
  Qed.

  (** * Every state has a way to rest *)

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
  Hypothesis in_order : ordered has_move allowed phase_of rank.

  Lemma enabled_or_waiting x s w last : run s w last -> reachable s -> Forall early w -> Forall (not_of (mover x)) w ->
    phase_of (mover x) (source x) = Early -> forall s', step x s s' ->
    (exists last', step x last last' /\ run s' w last') \/
    exists t, phase_in last t = Early /\ rank t (places last t) < rank (mover x) (source x).
  Proof.
    induction 1 as [|s y s1 w last Y rest]; intros R E N ? s' X; [eauto|].
    assert (still : places last (mover x) = source x) by (rewrite (run_other s (y :: w)); eauto; apply X).
    inversion E; inversion N; subst. destruct (early_way _ _ _ (mover y) rest) as [way stays]; auto.
    unfold Networks.phase_in in stays. rewrite (step_own _ _ _ Y) in way, stays.
    destruct (in_order x y (places last (mover y))); auto; try apply X; try apply Y; eauto.
    - apply (are_compatible last); eauto using reachable_run.
    - destruct (meet x y s s' s1) as (s2 & ? & ?); auto.
      destruct IHrest with s2 as [(? & ? & ?)|]; eauto using reachable_step.
  Qed.

  (* Without the early moves of the others, thread t would be n moves from rest. *)
  Definition distance s t n := exists middle others own last,
    serial middle /\ alone t middle /\ run middle others s /\ Forall early others /\ Forall (not_of t) others /\
    run middle own last /\ Forall (of t) own /\ phase_in last t = Rest /\ length own = n.

  Lemma has_distance s t : pending s -> phase_in s t = Early -> exists n, distance s t n.
  Proof.
    intros (calm & w & C & quiet & W & E) waits.
    destruct (own_moves_first t _ _ _ W) as (own & middle & others & O & T & _ & ? & N & ?); auto using serial_is_real.
    destruct (stays_serial t _ _ _ O); auto. { now intros ? _. }
    destruct (patient middle t) as (way & last & ? & ? & ?); auto using turn_alone.
    - unfold Networks.phase_in. now rewrite <- (run_other _ _ _ _ T N).
    - exists (length way), middle, others, way, last. auto 10.
  Qed.

  Definition measures s (d : thread -> nat) := forall t, phase_in s t = Early -> distance s t (d t).

  (* If the first move of a thread's way is hindered, then by a thread of a lower rank. *)
  Lemma someone_gets_nearer s d t : measures s d -> phase_in s t = Early -> exists x s',
    step x s s' /\ phase_in s (mover x) = Early /\ exists n, n < d (mover x) /\ distance s' (mover x) n.
  Proof.
    intro measured. induction t as [t IH] using (induction_ltof1 _ (fun t => rank t (places s t))). intro waits.
    destruct (measured t waits) as (middle & others & own & last & ? & ? & T & ? & N & O & by_t & ? & size).
    pose proof waits as here. unfold Networks.phase_in in here. rewrite (run_other _ _ _ _ T N) in here.
    destruct O as [|middle x next own last X]; [unfold Networks.phase_in in *; congruence|]. inversion by_t; subst.
    pose proof X as (_ & from & _). rewrite from in here.
    destruct (enabled_or_waiting x _ _ _ T) with next as [(s' & ? & ?)|(t & ? & ?)]; auto using serial_is_real.
    - destruct (stays_serial (mover x) middle [x] next); eauto.
      exists x, s'. do 2 (split; auto). exists (length own). split; [simpl in size; lia|].
      exists next, others, own, last. auto 10.
    - apply (IH t); auto. unfold ltof. now rewrite (run_other _ _ _ _ T N), from.
  Qed.

  Definition can_rest s := exists w calm, run s w calm /\ serial calm /\ at_rest calm.
  Definition is_early s t := match phase_in s t with Early => 1 | _ => 0 end.

  Lemma rest_before s w last : run s w last -> can_rest last -> can_rest s.
  Proof. intros ? (v & calm & ? & ?). exists (w ++ v), calm. eauto using run_app. Qed.

  Section FewThreads.
    Variable threads : nat.
    Definition few s := forall t, phase_in s t = Early -> t < threads.

    (* The distances shrink until some thread commits. *)
    Lemma until_a_commit k :
      (forall s, reachable s -> few s -> total threads (is_early s) < k -> can_rest s) ->
      forall d s, pending s -> few s -> total threads (is_early s) <= k -> measures s d -> can_rest s.
    Proof.
      intros fewer d. induction d as [d IH] using (induction_ltof1 _ (total threads)).
      intros s (calm & w & C & quiet & W & E) bounded count measured.
      assert (R : reachable s) by eauto using reachable_run, serial_is_real.
      inversion W as [|? m first ? ? M rest]; subst; [exists [], s; auto|]. inversion E; subst.
      destruct (someone_gets_nearer s d (mover m)) as (x & s' & X & waits & n & ? & ?); auto.
      { apply (early_way _ _ _ (mover m) rest); auto. now rewrite (phase_own _ _ _ M). }
      assert (no_more : forall t, phase_in s' t = Early -> phase_in s t = Early).
      { intro t. destruct (Nat.eq_dec (mover x) t) as [<-|]; auto. now rewrite (phase_other _ _ _ _ X). }
      assert (below : forall t, is_early s' t <= is_early s t).
      { intro t. unfold is_early. specialize (no_more t). destruct (phase_in s' t); [lia|now rewrite no_more|lia]. }
      assert (few s') by (intros t ?; auto). apply (rest_before s [x] s'); eauto.
      destruct (Nat.eq_dec (is_early s' (mover x)) 0) as [commits|stays].
      - apply fewer; eauto using reachable_step. eapply Nat.lt_le_trans, count. apply total_lt with (mover x); auto.
        rewrite commits. unfold is_early. rewrite waits. lia.
      - assert (early x) by (unfold is_early in stays; rewrite (phase_own _ _ _ X) in stays; red; now destruct (phase_of _ _)).
        apply (IH (fun t => if t =? mover x then n else d t)); auto.
        + apply total_lt with (mover x); auto; [|now rewrite Nat.eqb_refl].
          intro t. destruct (Nat.eqb_spec t (mover x)); subst; lia.
        + exists calm, ((m :: w0) ++ [x]). rewrite Forall_app. repeat split; eauto using run_app.
        + eapply Nat.le_trans, count. now apply total_le.
        + intros t ?. destruct (Nat.eqb_spec t (mover x)) as [->|]; auto.
          destruct (measured t) as (middle & others & own & last & ? & ? & ? & ? & ? & ?); auto.
          exists middle, (others ++ [x]), own, last. rewrite !Forall_app. intuition eauto using run_app.
    Qed.

    Lemma few_can_rest s : reachable s -> few s -> can_rest s.
    Proof.
      induction s as [s IH] using (induction_ltof1 _ (fun s => total threads (is_early s))). intros R bounded.
      destruct (all_reducible s R) as (last & (further & F & no_more) & P). apply (rest_before _ _ _ F).
      destruct (finite_choice (seq 0 threads) (fun t n => phase_in last t = Early -> distance last t n) (fun _ => 0))
        as [d ?].
      - intros t _. destruct (phase_in last t) eqn:now; try now exists 0. destruct (has_distance last t); eauto.
      - intros t outside ?. destruct outside. apply in_seq. split; auto with arith.
      - apply (until_a_commit (total threads (is_early s))) with d; auto; [intros t ?; auto|].
        apply total_le. intros t _. unfold is_early. specialize (no_more t).
        destruct (phase_in last t); [lia|now rewrite no_more|lia].
    Qed.
  End FewThreads.

  Theorem every_state_can_rest s : reachable s -> can_rest s.
  Proof.
    intro R. enough (exists threads, few threads s) as [] by eauto using few_can_rest. revert s R. apply preserved.
    - exists 0. intros t waits. now apply phases in waits.
    - intros m s s' M [n bounded]. exists (1 + mover m + n). intro t. destruct (Nat.eq_dec (mover m) t); [lia|].
      rewrite (phase_other _ _ _ _ M) by auto. intro waits. apply bounded in waits. lia.
  Qed.

  (** * Deadlocks and targets *)

  (* So the serial system has every deadlock, and every state in which all have terminated. *)
  Theorem transactions_keep_deadlocks s : reachable s -> stuck has_move s -> serial s /\ at_rest s.
  Proof. intros R S. destruct (every_state_can_rest s R) as (w & calm & W & ?). destruct W; auto. edestruct S; eauto. Qed.

  Lemma can_do_before goal m s s' : step m s s' -> goal m \/ can_do has_move goal s' -> can_do has_move goal s.
  Proof. intros M [|(w & last & ? & ?)]; [exists [m], s'|exists (m :: w), last]; eauto. Qed.

  Theorem transactions_keep_targets goal owed : owed_until has_move goal owed ->
    (forall s, serial s -> at_rest s -> owed s -> can_do has_move goal s) ->
    forall s, reachable s -> owed s -> can_do has_move goal s.
  Proof.
    intros stays at_rest s R. destruct (every_state_can_rest s R) as (w & calm & W & ? & ?). clear R.
    induction W as [|s m s' ? ? M]; auto. intro. apply (can_do_before _ _ _ _ M). destruct (stays _ _ _ M); auto.
  Qed.
End Reduction.
