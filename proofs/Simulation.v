(* The map from each state s to s with Q put in is a forward simulation for a kept action, and a backward one for a
   genuine action. *)

From Ssar Require Export Bodies.

Section Simulation.
  Variables (defs : definitions) (P : process) (a : action) (Q : body).
  Hypothesis is_legal : legal defs P a Q = true.
  Notation image := (red a Q).
  Notation refined := (red_all a Q defs).
  Notation fit := (fits defs P).

  Let a_visible : a <> tau. Proof. now apply legal_true in is_legal. Qed.
  Let Q_visible x : In x (actions Q) -> x <> tau. Proof. apply legal_true in is_legal. intros ? ->. tauto. Qed.

  Lemma tau_in_no_set set : In set (sets defs P) -> ~ In tau set /\ ~ In tau (red_set a Q set).
  Proof. rewrite in_red_set. destruct (legal_true _ _ _ _ is_legal) as (? & ? & none). specialize (none set). tauto. Qed.

  Lemma image_terminated p : terminated defs p -> terminated refined (image p).
  Proof. apply terminated_red. Qed.

  Lemma image_call n x t : step refined (image (lookup defs n)) x t -> step refined (Call n) x t.
  Proof. constructor. now rewrite lookup_red. Qed.

  Hint Resolve image_terminated image_call : core.

  (** * Actions other than a *)

  Definition unmoved x := In x (xi defs P) -> forall set, In set (sets defs P) -> (In x (red_set a Q set) <-> In x set).

  (* `good` holds of x; or x is tau, a is not hidden, and `good` holds of each hidden action. *)
  Definition passes (good : action -> Prop) x :=
    x <> a /\ (x <> tau -> good x) /\ (x = tau -> ~ In a (hidden defs P) /\ forall y, In y (hidden defs P) -> good y).

  Lemma passes_hidden good set x : passes good tau -> In set (hiding_sets defs P) -> In x set -> passes good x.
  Proof.
    intros (_ & _ & H) ? ?. destruct (H eq_refl). assert (In x (hidden defs P)) by (eapply in_some_set; eauto).
    repeat split; auto. congruence.
  Qed.

  Lemma same_side p x t set : step defs p x t -> fit p -> (x <> tau -> unmoved x) -> In set (sets defs P) ->
    (In x (red_set a Q set) <-> In x set).
  Proof.
    intros ? ? H known. destruct (Nat.eq_dec x tau) as [->|]; [apply tau_in_no_set in known; tauto|].
    apply H; eauto using step_label.
  Qed.

  Lemma keep_other p x t : step defs p x t -> fit p -> passes unmoved x -> step refined (image p) x (image t).
  Proof.
    induction 1; simpl; intros F G; pose proof G as (? & ? & _); unpack; auto.
    - destruct (Nat.eqb_spec x a); [easy|auto].
    - apply step_left; auto. erewrite same_side; eauto.
    - apply step_right; auto. erewrite same_side; eauto.
    - apply step_both; auto. erewrite same_side; eauto.
    - apply step_shown; auto. erewrite same_side; eauto.
    - assert (passes unmoved x) as G' by eauto using passes_hidden.
      apply step_hidden with x; auto. apply in_red_set. pose proof (proj1 G'). auto.
  Qed.

  Definition no_start x := unmoved x /\ (In x (first_actions Q) -> ~ In a (xi defs P)).

  Lemma genuine_other_step p x t : image_step defs a Q p x t -> fit p -> passes no_start x ->
    exists s, step defs p x s /\ t = image s.
  Proof.
    induction 1; simpl; intros F G; pose proof G as (? & good & silent); unpack;
      assert (U : _ <> tau -> unmoved _) by (intro N; exact (proj1 (good N))).
    - apply step_starts in H as (k & S & _). destruct good as [_ []]; eauto using starts_first, starts_action.
    - exists Done. auto.
    - destruct IHimage_step as (s & ? & ?); eauto.
    - destruct IHimage_step as (s & ? & ?); eauto.
    - destruct IHimage_step as (s & ? & ?); eauto.
    - destruct IHimage_step as (s & ? & ->); auto. exists (Seq s q). auto.
    - destruct IHimage_step as (s & ? & ?); eauto.
    - destruct IHimage_step as (s & S & ->); auto. rewrite (same_side _ _ _ _ S) in H; auto. exists (Par s set q). auto.
    - destruct IHimage_step as (s & S & ->); auto. rewrite (same_side _ _ _ _ S) in H; auto. exists (Par p set s). auto.
    - destruct IHimage_step1 as (s & S & ->), IHimage_step2 as (r & ? & ->); auto.
      rewrite (same_side _ _ _ _ S) in H; auto. exists (Par s set r). auto.
    - destruct IHimage_step as (s & S & ->); auto. rewrite (same_side _ _ _ _ S) in H; auto. exists (Hide set s). auto.
    - assert (In x set).
      { apply in_red_set in H as [[]|[]]; auto. destruct (silent eq_refl) as [[]]. eapply in_some_set; eauto. }
      destruct IHimage_step as (s & ? & ->); [auto|eauto using passes_hidden|]. exists (Hide set s). eauto.
  Qed.

  (** * The action a is kept *)

  Section Uncaptured.
  Hypothesis is_uncaptured : uncaptured defs P a Q = true.
  Let follows := uncaptured_true _ _ _ _ is_uncaptured.

  (* `at_stack k` is the state in which the body, begun at p, has k to go. *)
  Definition performs p (at_stack : stack -> process) :=
    (forall x k, starts Q x k -> step refined p x (at_stack k)) /\
    (forall k x k', advances k x k' -> In x (actions Q) -> step refined (at_stack k) x (at_stack k')).

  Lemma keep_refined p x t : step defs p x t -> x = a -> fit p ->
    exists at_stack, performs (image p) at_stack /\ at_stack [] = image t.
  Proof.
    unfold performs. induction 1; simpl; intros E F; unpack; try congruence;
      try (destruct IHstep as (C & [] & End); auto; rewrite <- End).
    - rewrite Nat.eqb_refl. exists term. auto using starts_step, advances_step.
    - exists C. auto 6.
    - exists C. auto 6.
    - exists C. auto 6.
    - exists (fun k => Seq (C k) (image q)). auto 6.
    - exists C. auto 6.
    - exists (fun k => Par (C k) (red_set a Q set) (image q)).
      repeat split; intros; apply step_left; auto; rewrite follows; eauto using starts_action.
    - exists (fun k => Par (image p) (red_set a Q set) (C k)).
      repeat split; intros; apply step_right; auto; rewrite follows; eauto using starts_action.
    - destruct IHstep1 as (C & [] & End), IHstep2 as (D & [] & End'); auto. rewrite <- End, <- End'.
      exists (fun k => Par (C k) (red_set a Q set) (D k)).
      repeat split; intros; apply step_both; auto; rewrite follows; eauto using starts_action.
    - exists (fun k => Hide (red_set a Q set) (C k)).
      repeat split; intros; apply step_shown; auto; rewrite follows; eauto using starts_action.
  Qed.

  Lemma can_part p C : performs p C -> forall B k t, incl (actions B) (actions Q) ->
    (forall x top, starts B x top -> step refined t x (C (top ++ k))) -> can refined B (eq (C k)) t.
  Proof.
    intros [_ later]. induction B; simpl; intros k t part first.
    - exists (C k). split; auto. apply (first x []). auto.
    - apply incl_app_inv in part as []. auto 7.
    - apply incl_app_inv in part as []. apply can_weaken with (eq (C (B2 :: k))).
      + apply IHB1; auto. intros x top ?. specialize (first x (top ++ [B2])). rewrite <- app_assoc in first. auto.
      + intros ? <-. apply IHB2; eauto using starts_action.
  Qed.

  Lemma whole_body p t : step defs p a t -> fit p -> can refined Q (eq (image t)) (image p).
  Proof.
    intros S F. destruct (keep_refined _ _ _ S eq_refl F) as (C & D & <-).
    eapply can_part; eauto using incl_refl. intros. rewrite app_nil_r. now apply D.
  Qed.
  End Uncaptured.

  (** * The action a is genuine *)

  Hypothesis is_fresh : fresh defs P a Q = true.

  Lemma body_move_starts p x t : image_step defs a Q p x t -> fit p -> In x (actions Q) ->
    In x (first_actions Q) /\ In a (xi defs P) /\
    forall known, (forall n, has known a (lookup defs n) = true -> nth n known false = true) -> has known a p = true.
  Proof.
    induction 1; simpl; intros F ?; unpack; try (now destruct (Q_visible tau));
      try (edestruct IHimage_step as (? & ? & A); eauto; repeat split; auto; intros; rewrite ?A; auto with bool).
    - apply step_starts in H as (k & ? & _). eauto using starts_first, Nat.eqb_refl.
    - destruct H. eapply fresh_true; eauto.
    - edestruct IHimage_step1 as (? & ? & A); eauto. repeat split; auto. intros. now rewrite A.
  Qed.

  Hypothesis is_uncaptured : uncaptured defs P a Q = true.
  Hypothesis is_unambiguous : unambiguous defs P a Q = true.
  Let follows := uncaptured_true _ _ _ _ is_uncaptured.
  Notation marked := (has (callers defs a) a).

  Definition is_later x := exists u v, u <> [] /\ In (u ++ x :: v) (runs Q).
  (* The image of q cannot take over a run of Q that has begun elsewhere. *)
  Definition bystander q := forall x t, is_later x -> ~ step refined (image q) x t.
  Definition calm p := no_restart Q = true \/ autoconcurrent defs P a = false /\ forks (callers defs a) a p = false.

  Lemma callers_closed : autoconcurrent defs P a = false ->
    forall n, marked (lookup defs n) = true -> nth n (callers defs a) false = true.
  Proof.
    intros H n M. apply orb_false_iff in H as [H _]. destruct (nth n (callers defs a) false) eqn:E; auto.
    rewrite <- H. apply existsb_exists. exists n. rewrite M, E, in_seq. split; auto.
    destruct (le_lt_dec (length defs) n); [|lia]. unfold lookup in M. now rewrite nth_overflow in M.
  Qed.

  Lemma calm_given p : In p (P :: defs) \/ p = Stop -> calm p.
  Proof.
    intro given. unfold unambiguous in is_unambiguous. unfold calm.
    destruct (no_restart Q); auto. destruct (autoconcurrent defs P a) eqn:E; [now rewrite andb_false_r in *|].
    right. split; auto. destruct given as [| ->]; auto. apply orb_false_iff in E as [_ E].
    destruct (forks (callers defs a) a p) eqn:?; auto. rewrite <- E. symmetry. apply existsb_exists. eauto.
  Qed.

  Lemma calm_lookup n : calm (lookup defs n).
  Proof. apply calm_given. unfold lookup. destruct (nth_in_or_default n defs Stop); simpl; auto. Qed.

  Lemma marked_step p x t : autoconcurrent defs P a = false -> step defs p x t -> marked t = true -> marked p = true.
  Proof. intro. induction 1; simpl; rewrite ?orb_true_iff; intuition auto using callers_closed; discriminate. Qed.

  Lemma calm_step p x t : step defs p x t -> calm p -> calm t.
  Proof.
    intros S [|[E F]]; [now left|]. destruct (no_restart Q) eqn:R; [now left|]. right. split; auto.
    assert (L : forall n, forks (callers defs a) a (lookup defs n) = false).
    { intro n. destruct (calm_lookup n) as [|[]]; congruence. }
    assert (less : forall u y v, step defs u y v -> marked u = false -> marked v = false).
    { intros u y v ?. destruct (marked v) eqn:?; auto. erewrite marked_step; eauto. }
    induction S; simpl in *; rewrite ?orb_false_iff, ?andb_false_iff in *; unpack; auto;
      repeat split; auto; match goal with H : _ \/ _ |- _ => destruct H as [[|]|] end; eauto.
  Qed.

  Lemma is_bystander p q x t : image_step defs a Q p x t -> In x (actions Q) -> fit p -> fit q ->
    no_restart Q = true \/ autoconcurrent defs P a = false /\ marked p && marked q = false -> bystander q.
  Proof.
    intros S ? ? ? C y r (u & v & ? & R) S'. apply step_of_image, body_move_starts in S' as (? & _ & M); auto.
    - destruct C as [C|[E C]].
      + eapply disjoint_true; eauto using later_in_run.
      + apply body_move_starts in S as (_ & _ & M'); auto. rewrite M, M' in C; auto using callers_closed. discriminate.
    - apply run_actions in R as [_ R]. apply R, in_elt.
  Qed.

  (* The refined state after the beginning u of a run of Q, beside the abstract state after a. *)
  Inductive under_way (u : list action) : process -> process -> Prop :=
    | way_body k : (forall v, completes k v -> In (u ++ v) (runs Q)) -> under_way u Done (term k)
    | way_seq s t q : under_way u s t -> under_way u (Seq s q) (Seq t (image q))
    | way_left s t set q : In set (sets defs P) -> ~ In a set -> bystander q -> under_way u s t ->
        under_way u (Par s set q) (Par t (red_set a Q set) (image q))
    | way_right s t set q : In set (sets defs P) -> ~ In a set -> bystander q -> under_way u s t ->
        under_way u (Par q set s) (Par (image q) (red_set a Q set) t)
    | way_both s t set s' t' : In set (sets defs P) -> In a set -> under_way u s t -> under_way u s' t' ->
        under_way u (Par s set s') (Par t (red_set a Q set) t')
    | way_hide s t set : under_way u s t -> under_way u (Hide set s) (Hide (red_set a Q set) t).
  Hint Constructors under_way : core.

  Lemma way_begins p x t : image_step defs a Q p x t -> In x (actions Q) -> fit p -> calm p ->
    exists s, step defs p a s /\ under_way [x] s t.
  Proof.
    induction 1; intros inside F C; unfold calm in C; simpl in F, C; rewrite ?orb_false_iff in C; unpack;
      try (now destruct (Q_visible tau)); try (rewrite follows in H by auto);
      try (destruct IHimage_step as (s & ? & ?); [auto|auto|(apply calm_lookup || (unfold calm; tauto))|]); eauto.
    - apply step_starts in H as (k & ? & ->). exists Done. split; auto. constructor. now apply starts_run.
    - destruct H. eapply fresh_true; eauto.
    - exists (Par s set q). split; auto. apply way_left; auto. apply (is_bystander p q x t); auto.
      destruct (memP a set); simpl in C; tauto.
    - exists (Par p set s). split; auto. apply way_right; auto. apply (is_bystander q p x t); auto.
      rewrite andb_comm. destruct (memP a set); simpl in C; tauto.
    - destruct IHimage_step1 as (s & ? & ?), IHimage_step2 as (r & ? & ?); auto; try (unfold calm; tauto). eauto 7.
  Qed.

  Let no_prefix := no_early_end_true Q (proj1 (proj1 (andb_true_iff _ _) is_unambiguous)).

  Lemma way_alive u x v s t : In (u ++ x :: v) (runs Q) -> under_way u s t -> ~ terminated refined t.
  Proof.
    intro R. induction 1; intro T; try (invert T; now auto).
    apply term_terminated in T as ->. specialize (H [] eq_refl). rewrite app_nil_r in H.
    discriminate (no_prefix _ _ H R).
  Qed.

  Lemma way_goes_on u x v s t : u <> [] -> In (u ++ x :: v) (runs Q) -> under_way u s t ->
    forall t', step refined t x t' -> under_way (u ++ [x]) s t'.
  Proof.
    intros ? R. assert (is_later x) by (now exists u, v).
    assert (In x (actions Q)) by (apply run_actions in R as [_ R]; apply R, in_elt).
    induction 1; intros next S.
    1: { apply step_advances in S as (k' & ? & ->). constructor. intros. rewrite <- app_assoc. simpl. eauto using advances_run. }
    all: invert S; auto; try (rewrite follows in * by auto; tauto); try (now destruct (Q_visible tau)).
    - edestruct way_alive; eauto.
    - edestruct H4; eauto.
    - edestruct H4; eauto.
  Qed.

  Lemma way_ends w s t : In w (runs Q) -> under_way w s t -> t = image s.
  Proof.
    intro R. induction 1; simpl; try congruence.
    destruct (can_complete k) as (v & C & E). rewrite E; eauto.
  Qed.

  Lemma way_follows t v last : path refined t v last ->
    forall u s, u <> [] -> In (u ++ v) (runs Q) -> under_way u s t -> last = image s.
  Proof.
    induction 1; intros u s ? R ?.
    - rewrite app_nil_r in R. eauto using way_ends.
    - apply (IHpath (u ++ [x])); [now destruct u|now rewrite <- app_assoc|eauto using way_goes_on].
  Qed.

  Lemma genuine_run p w t : In w (runs Q) -> path refined (image p) w t -> fit p -> calm p ->
    exists s, step defs p a s /\ t = image s.
  Proof.
    intros R T ? ?. destruct (run_actions _ _ R) as [? inside]. inversion T as [|? x q v ? S rest]; subst; [easy|].
    apply step_of_image, way_begins in S as (s & ? & ?); auto with datatypes.
    exists s. split; auto. apply (way_follows _ _ _ rest [x]); auto. discriminate.
  Qed.
End Simulation.
