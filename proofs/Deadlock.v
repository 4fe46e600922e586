(* The deadlock rule of docs/theory.md. Each refined state is related to the abstract one in which every body that has
   started is finished. *)

From Ssar Require Export PerAction.

Definition stack_eq_dec (k j : stack) : {k = j} + {k <> j}.
Proof. repeat decide equality. Defined.

(* How many copies of the body stand at each stack, of those that show to the outside. Partners count once. *)
Definition census := stack -> nat.
Definition one (k : stack) : census := fun j => match k with [] => 0 | _ => if stack_eq_dec k j then 1 else 0 end.

Lemma one_positive k j : one k j > 0 <-> j = k /\ k <> [].
Proof. unfold one. destruct k; [|destruct stack_eq_dec]; intuition (try lia; congruence). Qed.

Section Deadlock.
  Variables (defs : definitions) (P : process) (a : action) (Q : body).
  Hypothesis is_legal : legal defs P a Q = true.
  Hypothesis is_private : private defs P a Q = true.
  Notation image := (red a Q).
  Notation refined := (red_all a Q defs).
  Notation fit := (fits defs P).
  Notation grown := (red_set a Q).

  Lemma private_fresh x : In x (actions Q) -> In x (xi defs P) -> x = a.
  Proof. generalize is_private. unfold private. intro. clear is_private. unpack. now apply fresh_true. Qed.

  Lemma private_uncaptured : uncaptured defs P a Q = true.
  Proof.
    generalize is_private. unfold private, outside_sets. intro. clear is_private. unpack. apply forallb_forall. intros set ?.
    destruct (memP a set); auto. apply disjoint_true. intros x inside ?. eapply forallb_forall in inside; eauto.
    apply orb_true_iff in inside as [E|E]; [apply Nat.eqb_eq in E; now subst|].
    apply not_mem in E. eauto using in_some_set.
  Qed.

  Lemma private_distinct set : In set (synchronisation_sets defs P) -> In a set -> NoDup (actions Q).
  Proof.
    unfold private in is_private. rewrite andb_true_iff, orb_true_iff, not_mem in is_private.
    destruct is_private as [_ [|absent]]; auto using distinct_true. intros. destruct absent. eapply in_some_set; eauto.
  Qed.

  Lemma body_in_set from x k set : move Q from x k -> In set (sets defs P) -> (In x (grown set) <-> In a set).
  Proof. intros. eapply uncaptured_true; eauto using private_uncaptured, move_action. Qed.

  Definition foreign x := x <> a /\ ~ In x (actions Q).

  Lemma foreign_in_set x set : foreign x -> (In x (grown set) <-> In x set).
  Proof. unfold foreign. rewrite in_red_set. tauto. Qed.

  Lemma tau_foreign : foreign tau.
  Proof. destruct (legal_true _ _ _ _ is_legal) as (? & ? & _). split; auto. Qed.

  Definition joined set (left right both : census) :=
    In a set /\ (forall j, left j = both j /\ right j = both j) \/ ~ In a set /\ forall j, both j = left j + right j.
  Definition shown set (inner outer : census) :=
    In a set /\ (forall j, outer j = 0) \/ ~ In a set /\ forall j, outer j = inner j.

  Inductive ends_in : census -> process -> process -> Prop :=
    | ends_rest M s : (forall j, M j = 0) -> ends_in M s (image s)
    | ends_body M k : reached Q k -> (forall j, M j = one k j) -> ends_in M Done (term k)
    | ends_seq M s t q : ends_in M s t -> ends_in M (Seq s q) (Seq t (image q))
    | ends_par L R M s t set s' t' : joined set L R M -> ends_in L s t -> ends_in R s' t' ->
        ends_in M (Par s set s') (Par t (grown set) t')
    | ends_hide L M s t set : shown set L M -> ends_in L s t -> ends_in M (Hide set s) (Hide (grown set) t).
  Hint Constructors ends_in : core.

  Definition leaving (from : option stack) : census := match from with Some k => one k | None => fun _ => 0 end.

  (* What a refined move x to t is to the abstract state s. `inert` says whether it may leave s where it is. *)
  Inductive outcome (inert : Prop) (M : census) (s : process) (x : action) (t : process) : Prop :=
    | is_abstract s' : foreign x -> step defs s x s' -> ends_in M s' t -> outcome inert M s x t
    | is_silent : inert -> x = tau -> ends_in M s t -> outcome inert M s x t
    | is_of_body from k s' M' : move Q from x k -> (if from then inert /\ s' = s else step defs s a s') ->
        (forall j, M' j + leaving from j = M j + one k j) -> ends_in M' s' t -> outcome inert M s x t.

  Lemma outcome_first inert M p q x t : outcome inert M p x t -> outcome inert M (Seq p q) x (Seq t (image q)).
  Proof.
    intros [s| |from k s M']; [eapply is_abstract|apply is_silent|apply is_of_body with from k (Seq s q) M']; eauto.
    destruct from; unpack; auto.
  Qed.

  Lemma outcome_left inert L R M p set q x t u : In set (sets defs P) -> ~ In x (grown set) -> joined set L R M ->
    outcome inert L p x t -> ends_in R q u -> outcome inert M (Par p set q) x (Par t (grown set) u).
  Proof.
    intros ? out J [s| |from k s M' B ? count] ?.
    - rewrite foreign_in_set in out by auto. eapply is_abstract; eauto.
    - apply is_silent; eauto.
    - rewrite (body_in_set _ _ _ _ B) in out by auto. destruct J as [[]|[_ J]]; [easy|].
      apply is_of_body with from k (Par s set q) (fun j => M' j + R j); auto.
      + destruct from; unpack; auto.
      + intro j. specialize (J j). specialize (count j). lia.
      + eapply ends_par; eauto. now right.
  Qed.

  Lemma outcome_right inert L R M p set q x t u : In set (sets defs P) -> ~ In x (grown set) -> joined set L R M ->
    outcome inert R q x u -> ends_in L p t -> outcome inert M (Par p set q) x (Par t (grown set) u).
  Proof.
    intros ? out J [s| |from k s M' B ? count] ?.
    - rewrite foreign_in_set in out by auto. eapply is_abstract; eauto.
    - apply is_silent; eauto.
    - rewrite (body_in_set _ _ _ _ B) in out by auto. destruct J as [[]|[_ J]]; [easy|].
      apply is_of_body with from k (Par p set s) (fun j => L j + M' j); auto.
      + destruct from; unpack; auto.
      + intro j. specialize (J j). specialize (count j). lia.
      + eapply ends_par; eauto. now right.
  Qed.

  (* Partners stay in step, as an action of a distinct body is one move of it. *)
  Lemma outcome_both inert L R M p set q x t u : In set (synchronisation_sets defs P) -> In x (grown set) ->
    joined set L R M -> outcome inert L p x t -> outcome inert R q x u ->
    outcome inert M (Par p set q) x (Par t (grown set) u).
  Proof.
    intros ? inside J left right.
    assert (x <> tau) by (intros ->; eapply tau_in_no_set in inside; eauto).
    destruct left as [s F| |from k s L' B ? count], right as [r G| |from' k' r R' B' ? count']; try easy.
    - rewrite foreign_in_set in inside by auto. eapply is_abstract; eauto.
    - now apply move_action, F in B'.
    - now apply move_action, G in B.
    - rewrite (body_in_set _ _ _ _ B) in inside by auto. destruct J as [[_ J]|[]]; [|easy].
      destruct (distinct_move Q x from k from' k') as [<- <-]; eauto using private_distinct.
      apply is_of_body with from k (Par s set r) L'; auto.
      + destruct from; unpack; auto.
      + intro j. specialize (J j). specialize (count j). lia.
      + eapply ends_par; eauto. left. split; auto. intro j.
        specialize (J j). specialize (count j). specialize (count' j). lia.
  Qed.

  Lemma outcome_shown inert L M set p x t : In set (sets defs P) -> ~ In x (grown set) -> shown set L M ->
    outcome inert L p x t -> outcome inert M (Hide set p) x (Hide (grown set) t).
  Proof.
    intros ? out S [s| |from k s M' B ? count].
    - rewrite foreign_in_set in out by auto. eapply is_abstract; eauto.
    - apply is_silent; eauto.
    - rewrite (body_in_set _ _ _ _ B) in out by auto. destruct S as [[]|[_ S]]; [easy|].
      apply is_of_body with from k (Hide set s) M'; auto.
      + destruct from; unpack; auto.
      + intro j. now rewrite S.
      + eapply ends_hide; eauto. now right.
  Qed.

  Lemma outcome_hidden inert L M set p x t : In set (sets defs P) -> In x (grown set) -> shown set L M ->
    outcome inert L p x t -> outcome inert M (Hide set p) tau (Hide (grown set) t).
  Proof.
    intros ? inside S [s| |from k s M' B ? _].
    - rewrite foreign_in_set in inside by auto. eapply is_abstract; eauto using tau_foreign.
    - apply is_silent; eauto.
    - rewrite (body_in_set _ _ _ _ B) in inside by auto.
      assert (shown set M' M) by (unfold shown in *; tauto).
      destruct from; unpack; [apply is_silent|eapply is_abstract]; eauto using tau_foreign.
  Qed.

  Lemma outcome_lifted inert M p s x t : outcome False M p x t -> (forall y u, step defs p y u -> step defs s y u) ->
    outcome inert M s x t.
  Proof.
    intros [u| |[|] k u M'] ?; try tauto; [eapply is_abstract|apply is_of_body with None k u M']; eauto.
  Qed.

  Lemma move_at_rest M p x t : (forall j, M j = 0) -> image_step defs a Q p x t -> fit p -> outcome False M p x t.
  Proof.
    intro none.
    assert (forall set, joined set M M M).
    { intro set. destruct (memP a set); [left|right]; split; auto. intro. now rewrite none. }
    assert (forall set, shown set M M) by (intro set; destruct (memP a set); [left|right]; auto).
    induction 1; simpl; intro; unpack;
      eauto 6 using outcome_first, outcome_left, outcome_right, outcome_both, outcome_shown, outcome_hidden;
      try (eapply outcome_lifted; [apply IHimage_step|]; now auto).
    - match goal with S : step _ _ _ _ |- _ => apply step_starts in S as (k & S & ->); apply starts_move in S end.
      apply is_of_body with None k Done (one k); simpl; auto.
      + intro. rewrite none. lia.
      + constructor; auto. now exists None, x.
    - apply is_abstract with Done; auto; [split; auto using private_fresh|now apply (ends_rest M Done)].
  Qed.

  Lemma ends_terminated M s t : ends_in M s t -> terminated refined t -> terminated defs s /\ forall j, M j = 0.
  Proof.
    induction 1; intro T.
    - now apply terminated_red in T.
    - apply term_terminated in T as ->. auto.
    - inversion T as [| | |? ? ? rest| |]. apply terminated_red in rest. intuition.
    - invert T. destruct IHends_in1 as [? zero], IHends_in2 as [? zero']; auto. split; auto. intro j.
      specialize (zero j). specialize (zero' j). destruct H as [[_ J]|[_ J]]; specialize (J j); lia.
    - invert T. destruct IHends_in as [? zero]; auto. split; auto. intro j. destruct H as [[_ ->]|[_ ->]]; auto.
  Qed.

  Lemma any_move M s t : ends_in M s t -> fit s -> forall x t', step refined t x t' -> outcome True M s x t'.
  Proof.
    induction 1; simpl; intros F x next S; unpack.
    - eapply outcome_lifted; eauto using move_at_rest, step_of_image.
    - apply step_advances in S as (k' & A & ->). eapply advances_move in A; eauto.
      apply is_of_body with (Some k) k' Done (one k'); simpl; auto.
      + intro. rewrite H0. lia.
      + constructor; auto. now exists (Some k), x.
    - invert S; auto using outcome_first. edestruct ends_terminated; eauto.
      apply outcome_lifted with q; auto using move_at_rest, step_of_image.
    - invert S; [eapply outcome_left|eapply outcome_right|eapply outcome_both]; eauto.
    - invert S; [eapply outcome_shown|eapply outcome_hidden]; eauto.
  Qed.

  (** * A body that has started can go on *)

  Lemma never_blocked M s t : ends_in M s t -> fit s -> forall k x k', M k > 0 -> advances k x k' ->
    move Q (Some k) x k' /\ exists t', step refined t x t'.
  Proof.
    induction 1; simpl; intros F j x j' busy A; unpack.
    - rewrite H in busy. lia.
    - rewrite H0 in busy. apply one_positive in busy as [-> _]. eauto using advances_move, advances_step.
    - edestruct IHends_in as (? & ? & ?); eauto.
    - destruct H as [[? J]|[? J]]; specialize (J j).
      + destruct IHends_in1 with j x j' as (B & ? & ?), IHends_in2 with j x j' as (_ & ? & ?); auto; try lia.
        split; auto. eexists. apply step_both; eauto. rewrite (body_in_set _ _ _ _ B); auto.
      + assert (L j > 0 \/ R j > 0) as [|] by lia;
          [destruct IHends_in1 with j x j' as (B & ? & ?)|destruct IHends_in2 with j x j' as (B & ? & ?)]; auto;
          split; auto; eexists; [apply step_left|apply step_right]; eauto; rewrite (body_in_set _ _ _ _ B); auto.
    - destruct H as [[? S]|[? S]]; rewrite S in busy; [lia|]. destruct IHends_in with j x j' as (B & ? & ?); auto.
      split; auto. eexists. apply step_shown; eauto. rewrite (body_in_set _ _ _ _ B); auto.
  Qed.

  Lemma can_advance k : k <> [] -> exists x k', advances k x k'.
  Proof. destruct k as [|B k]; [easy|]. destruct (can_start B) as (x & top & ?). exists x, (top ++ k). auto. Qed.

  Lemma rest_or_busy M s t : ends_in M s t -> fit s ->
    t = image s \/ (exists t', step refined t tau t') \/ exists k, k <> [] /\ M k > 0.
  Proof.
    induction 1; simpl; intro F; unpack; auto.
    - destruct k as [|B k]; auto. right. right. exists (B :: k). rewrite H0, one_positive. easy.
    - destruct IHends_in as [->|[[]|]]; eauto.
    - assert (~ In tau (grown set)) by (eapply tau_in_no_set; eauto).
      assert (more : forall k, L k > 0 \/ R k > 0 -> M k > 0).
      { intro k. destruct H as [[_ J]|[_ J]]; specialize (J k); lia. }
      destruct IHends_in1 as [->|[[]|(k & ? & ?)]]; eauto 7. destruct IHends_in2 as [->|[[]|(k & ? & ?)]]; eauto 7.
    - assert (~ In tau (grown set)) by (eapply tau_in_no_set; eauto).
      destruct IHends_in as [->|[[]|(k & N & ?)]]; eauto. right.
      destruct H as [[? _]|[_ S]]; [left|right; exists k; now rewrite S].
      destruct (can_advance k N) as (x & k' & ?). edestruct never_blocked as (B & ? & ?); eauto.
      eexists. eapply step_hidden; eauto. rewrite (body_in_set _ _ _ _ B); auto.
  Qed.

  (** * Each abstract move is still possible *)

  Inductive silently : process -> process -> Prop :=
    | silently_once p t : step refined p tau t -> silently p t
    | silently_more p q t : step refined p tau q -> silently q t -> silently p t.
  Hint Constructors silently : core.

  Lemma silently_inside (C : process -> process) p t : silently p t ->
    (forall u v, step refined u tau v -> step refined (C u) tau (C v)) -> silently (C p) (C t).
  Proof. induction 1; eauto. Qed.

  Lemma silently_as p s t : silently p t -> (forall u, step refined p tau u -> step refined s tau u) -> silently s t.
  Proof. destruct 1; eauto. Qed.

  Lemma silently_hidden set p w t : path refined p w t -> w <> [] -> incl w set -> silently (Hide set p) (Hide set t).
  Proof.
    induction 1 as [|p x q w t ? rest IH]; [easy|]. intros _ inside. apply incl_cons_inv in inside as [].
    destruct rest; [eauto|]. eapply silently_more; eauto. now apply IH.
  Qed.

  Lemma visible_kept p x t : step defs p x t -> fit p -> x <> a -> x <> tau -> step refined (image p) x (image t).
  Proof.
    intros. eapply keep_other; eauto. split; [|split]; try easy. intros _ ? set _.
    apply foreign_in_set. split; auto using private_fresh.
  Qed.

  Lemma body_kept p t : step defs p a t -> fit p -> exists w, In w (runs Q) /\ path refined (image p) w (image t).
  Proof.
    intros S ?. eapply whole_body in S; eauto using private_uncaptured.
    apply can_run in S as (w & ? & ? & ? & <-). eauto.
  Qed.

  Lemma silent_kept p x t : step defs p x t -> x = tau -> fit p -> silently (image p) (image t).
  Proof.
    induction 1; simpl; intros E F; unpack;
      try (destruct (tau_in_no_set defs P a Q is_legal set); [now auto|]); try easy.
    - destruct (Nat.eqb_spec tau a); [now destruct tau_foreign|auto].
    - eapply silently_as; eauto using image_call.
    - eapply silently_as; eauto.
    - eapply silently_as; eauto.
    - apply (silently_inside (fun u => Seq u _)); auto.
    - eapply silently_as; eauto using image_terminated.
    - apply (silently_inside (fun u => Par u _ _)); auto.
    - apply (silently_inside (fun u => Par _ _ u)); auto.
    - apply (silently_inside (Hide _)); auto.
    - destruct (Nat.eq_dec x a) as [->|].
      + edestruct body_kept as (w & R & ?); eauto. apply run_actions in R as []. eapply silently_hidden; eauto.
        intros y ?. apply in_red_set. auto.
      + apply silently_once, step_hidden with x; [apply in_red_set; auto|]. apply visible_kept; auto. now intros ->.
  Qed.

  Lemma any_kept p x t : step defs p x t -> fit p -> exists y w, path refined (image p) (y :: w) (image t).
  Proof.
    intros S ?. destruct (Nat.eq_dec x a) as [->|]; [|destruct (Nat.eq_dec x tau) as [E|]].
    - edestruct body_kept as ([|y w] & R & ?); eauto. now apply run_actions in R.
    - apply silent_kept in S; auto. induction S; unpack; eauto.
    - eauto using visible_kept.
  Qed.

  (** * The rule *)

  Lemma abstract_run_kept p w t : path defs p w t -> fit p -> exists v, path refined (image p) v (image t).
  Proof.
    induction 1; intro; eauto. edestruct any_kept as (y & u & ?); eauto.
    destruct IHpath; eauto using fits_step, path_app.
  Qed.

  Lemma refined_run_ends t w t' : path refined t w t' ->
    forall M s, reachable defs P s -> ends_in M s t -> exists M' s', reachable defs P s' /\ ends_in M' s' t'.
  Proof.
    induction 1 as [|? ? ? ? ? S]; eauto. intros M s ? E.
    destruct (any_move _ _ _ E) with (2 := S) as [| |[|]]; unpack; eauto using reachable_fits, reachable_step.
  Qed.

  Theorem deadlock_rule : deadlock_free defs P <-> deadlock_free refined (image P).
  Proof.
    split; intros free w t run [alive stuck].
    - destruct (refined_run_ends _ _ _ run (fun _ => 0) P) as (M & s & [v ?] & E); [now exists []|auto|].
      assert (fit s) by eauto using fits_path.
      destruct (rest_or_busy _ _ _ E) as [->|[[]|(k & N & ?)]]; [auto| |eapply stuck; eauto|].
      + apply (free v s); auto. split; [now rewrite terminated_red in alive|]. intros x u S.
        apply any_kept in S as (? & ? & S); auto. invert S. eapply stuck; eauto.
      + destruct (can_advance k N) as (x & k' & ?). edestruct never_blocked as (_ & ? & ?); eauto. eapply stuck; eauto.
    - destruct (abstract_run_kept _ _ _ run) as [v ?]; auto. apply (free v (image t)); auto.
      split; [now rewrite terminated_red|]. intros x u S.
      apply step_of_image, (move_at_rest (fun _ => 0)) in S as [| |[|]]; eauto using fits_path; try tauto;
        eapply stuck; eauto.
  Qed.
End Deadlock.
