(* A running body is a stack of the parts that are still to come. *)

From Ssar Require Export Basics.

Definition stack := list body.
Definition term (k : stack) : process := fold_left (fun t B => Seq t (embed B)) k Done.

Inductive starts : body -> action -> stack -> Prop :=
  | starts_leaf x : starts (Leaf x) x []
  | starts_left p q x k : starts p x k -> starts (Either p q) x k
  | starts_right p q x k : starts q x k -> starts (Either p q) x k
  | starts_then p q x k : starts p x k -> starts (Then p q) x (k ++ [q]).

Inductive advances : stack -> action -> stack -> Prop :=
  | advances_top B x top k : starts B x top -> advances (B :: k) x (top ++ k).

#[export] Hint Constructors starts advances : core.

Lemma term_snoc k q : term (k ++ [q]) = Seq (term k) (embed q).
Proof. unfold term. now rewrite fold_left_app. Qed.

Lemma term_terminated defs k : terminated defs (term k) -> k = [].
Proof.
  destruct k using rev_ind; auto. rewrite term_snoc. intro H. invert H. edestruct embed_alive; eauto.
Qed.

Lemma starts_step defs B x k : starts B x k -> step defs (embed B) x (term k).
Proof. induction 1; simpl; rewrite ?term_snoc; auto. Qed.

Lemma step_starts defs B : forall x t, step defs (embed B) x t -> exists k, starts B x k /\ t = term k.
Proof.
  induction B; simpl; intros y t H; invert H.
  - exists []. auto.
  - edestruct IHB1 as (k & ? & ?); eauto.
  - edestruct IHB2 as (k & ? & ?); eauto.
  - destruct (IHB1 _ _ H4) as (k & ? & ->). exists (k ++ [B2]). rewrite term_snoc. auto.
  - edestruct embed_alive; eauto.
Qed.

Lemma advances_step defs k x k' : advances k x k' -> step defs (term k) x (term k').
Proof.
  destruct 1 as [B x top k H]. induction k as [|q k] using rev_ind.
  - rewrite app_nil_r. apply step_second; auto using starts_step.
  - rewrite app_assoc, app_comm_cons, !term_snoc. auto.
Qed.

Lemma step_advances defs k : forall x t, step defs (term k) x t -> exists k', advances k x k' /\ t = term k'.
Proof.
  induction k as [|q k IH] using rev_ind; intros x t H; [invert H|]. rewrite term_snoc in H. invert H.
  - destruct (IH _ _ H4) as (k' & A & ->). exists (k' ++ [q]). rewrite term_snoc. split; auto.
    destruct A. rewrite <- app_assoc. now constructor.
  - assert (k = []) as -> by eauto using term_terminated.
    edestruct step_starts as (top & ? & ->); eauto. exists (top ++ []). split; [now constructor|].
    now rewrite app_nil_r.
Qed.

Lemma starts_action B x k : starts B x k -> In x (actions B).
Proof. induction 1; simpl; auto using in_or_app. Qed.

Lemma can_start B : exists x k, starts B x k.
Proof. induction B as [|p (x & k & ?) q _|p (x & k & ?) q _]; [eauto|exists x, k|exists x, (k ++ [q])]; auto. Qed.

(** * Runs *)

Lemma in_runs_then p q w :
  In w (runs (Then p q)) <-> exists u v, w = u ++ v /\ In u (runs p) /\ In v (runs q).
Proof.
  simpl. rewrite in_flat_map. setoid_rewrite in_map_iff. split; intro; unpack; eauto 6.
Qed.

Lemma run_actions B : forall w, In w (runs B) -> w <> [] /\ incl w (actions B).
Proof.
  induction B; intros w H.
  - destruct H as [<-|[]]. split; [discriminate|apply incl_refl].
  - apply in_app_or in H as [H|H]; [apply IHB1 in H|apply IHB2 in H]; simpl; intuition auto using incl_appl, incl_appr.
  - apply in_runs_then in H as (u & v & -> & U & V). apply IHB1 in U as []. apply IHB2 in V as []. split.
    + intro E. now apply app_eq_nil in E.
    + now apply incl_app_app.
Qed.

Lemma has_run B : exists w, In w (runs B).
Proof.
  induction B as [x|p [u] q [v]|p [u] q [v]].
  - exists [x]. now left.
  - exists u. apply in_or_app. auto.
  - exists (u ++ v). apply in_runs_then. eauto.
Qed.

Fixpoint completes (k : stack) (w : list action) : Prop :=
  match k with
  | [] => w = []
  | B :: k => exists u v, w = u ++ v /\ In u (runs B) /\ completes k v
  end.

Lemma can_complete k : exists w, completes k w /\ (w = [] -> k = []).
Proof.
  induction k as [|B k (v & ? & _)]; [now exists []|]. destruct (has_run B) as [u U].
  exists (u ++ v). split; [simpl; eauto|]. intro E. apply app_eq_nil in E. now apply run_actions in U.
Qed.

Lemma completes_split top : forall k w, completes (top ++ k) w ->
  exists u v, w = u ++ v /\ completes top u /\ completes k v.
Proof.
  induction top; simpl; intros k w H; [now exists [], w|].
  destruct H as (u & rest & -> & ? & H). apply IHtop in H as (v & z & -> & ? & ?).
  exists (u ++ v), z. rewrite app_assoc. eauto 8.
Qed.

Lemma starts_run B x k : starts B x k -> forall w, completes k w -> In (x :: w) (runs B).
Proof.
  induction 1; intros w C; try (simpl; now auto using in_or_app).
  - simpl in *. subst. auto.
  - apply completes_split in C as (u & ? & -> & ? & v & ? & -> & ? & ->). rewrite app_nil_r.
    apply in_runs_then. exists (x :: u), v. auto.
Qed.

Lemma advances_run k x k' w : advances k x k' -> completes k' w -> completes k (x :: w).
Proof.
  intros [? y] C. apply completes_split in C as (u & v & -> & ? & ?). exists (y :: u), v. eauto using starts_run.
Qed.

Lemma starts_first Q x k : starts Q x k -> In x (first_actions Q).
Proof.
  intro. destruct (can_complete k) as (w & ? & _). apply in_flat_map. exists (x :: w). simpl. eauto using starts_run.
Qed.

Lemma later_in_run Q u x v : u <> [] -> In (u ++ x :: v) (runs Q) -> In x (later_actions Q).
Proof.
  intros. apply in_flat_map. exists (u ++ x :: v). split; auto. destruct u; [easy|]. simpl. apply in_elt.
Qed.

Lemma no_early_end_true Q : no_early_end Q = true -> forall u v, In u (runs Q) -> In (u ++ v) (runs Q) -> v = [].
Proof.
  unfold no_early_end. rewrite forallb_forall. intros H u v U W. specialize (H u U).
  rewrite forallb_forall in H. specialize (H _ W). clear U W. destruct v; auto.
  induction u; simpl in H; [discriminate|]. rewrite Nat.eqb_refl in H. auto.
Qed.

(** * What the modalities of a body mean *)

Fixpoint can (defs : definitions) (B : body) (goal : process -> Prop) (p : process) : Prop :=
  match B with
  | Leaf x => exists t, step defs p x t /\ goal t
  | Either l r => can defs l goal p /\ can defs r goal p
  | Then l r => can defs l (can defs r goal) p
  end.

Lemma can_weaken defs B : forall (one other : process -> Prop) p,
  can defs B one p -> (forall t, one t -> other t) -> can defs B other p.
Proof. induction B; simpl; intros; unpack; eauto. Qed.

Lemma can_run defs B : forall goal p, can defs B goal p -> exists w t, In w (runs B) /\ path defs p w t /\ goal t.
Proof.
  induction B; intros goal p H.
  - destruct H as (t & ? & ?). exists [x], t. simpl. eauto.
  - destruct H as [H _]. apply IHB1 in H as (w & t & ? & ?). exists w, t. simpl. auto using in_or_app.
  - apply IHB1 in H as (u & q & ? & ? & H). apply IHB2 in H as (v & t & ? & ? & ?).
    exists (u ++ v), t. rewrite in_runs_then. eauto 8 using path_app.
Qed.

Lemma sat_diamonds defs rho B : forall f p, sat defs rho (spell Diamond B f) p <-> can defs B (sat defs rho f) p.
Proof.
  induction B; simpl; intros; [easy|now rewrite IHB1, IHB2|].
  rewrite IHB1. split; intro; eapply can_weaken; eauto; apply IHB2.
Qed.

Lemma sat_boxes defs rho B : forall f p,
  sat defs rho (spell Box B f) p <-> forall w t, In w (runs B) -> path defs p w t -> sat defs rho f t.
Proof.
  induction B; intros f p.
  - simpl. split; eauto. intros H w t [<-|[]] R. invert R. inversion H5; subst. auto.
  - simpl. rewrite IHB1, IHB2. setoid_rewrite in_app_iff. firstorder.
  - cbn [spell]. rewrite IHB1. setoid_rewrite IHB2. setoid_rewrite in_runs_then. split.
    + intros H w t (u & v & -> & ? & ?) R. apply path_split in R. unpack. eauto.
    + intros H u q ? ? v t ? ?. apply (H (u ++ v)); eauto using path_app.
Qed.

(** * In a distinct body, an action tells where the body stands *)

(* The moves of B between `source` and the stack k. The body that has not started is `None`. *)
Fixpoint moves_of (source : option stack) (B : body) (k : stack) : list (action * (option stack * stack)) :=
  match B with
  | Leaf x => [(x, (source, k))]
  | Either p q => moves_of source p k ++ moves_of source q k
  | Then p q => moves_of source p (q :: k) ++ moves_of (Some (q :: k)) q k
  end.

Lemma moves_of_actions B : forall source k, map fst (moves_of source B k) = actions B.
Proof. induction B; simpl; intros; rewrite ?map_app, ?IHB1, ?IHB2; auto. Qed.

Lemma starts_listed B x top : starts B x top -> forall source k, In (x, (source, top ++ k)) (moves_of source B k).
Proof. induction 1; simpl; intros; rewrite <- ?app_assoc; auto using in_or_app. Qed.

Lemma target_listed B : forall source k x from to, In (x, (from, to)) (moves_of source B k) ->
  to = k \/ exists q rest, to = q :: rest /\ incl (moves_of (Some to) q rest) (moves_of source B k).
Proof.
  induction B; simpl; intros source k y from to H.
  - destruct H as [H|[]]. invert H. auto.
  - apply in_app_or in H as [H|H]; [apply IHB1 in H|apply IHB2 in H]; destruct H; unpack;
      eauto 6 using incl_appl, incl_appr.
  - apply in_app_or in H as [H|H]; [apply IHB1 in H|apply IHB2 in H]; destruct H; unpack;
      eauto 7 using incl_appl, incl_appr, incl_refl.
Qed.

Definition move Q from x to := In (x, (from, to)) (moves_of None Q []).
Definition reached Q k := exists from x, move Q from x k.

Lemma move_action Q from x to : move Q from x to -> In x (actions Q).
Proof. intro H. rewrite <- (moves_of_actions Q None []). apply (in_map fst _ _ H). Qed.

Lemma starts_move Q x k : starts Q x k -> move Q None x k.
Proof. intro. rewrite <- (app_nil_r k). now apply starts_listed. Qed.

Lemma advances_move Q k x k' : reached Q k -> advances k x k' -> move Q (Some k) x k'.
Proof.
  intros (from & y & H) A. destruct A. apply target_listed in H as [|(q & rest & E & listed)]; [discriminate|].
  invert E. now apply listed, starts_listed.
Qed.

Lemma distinct_move Q x from to from' to' :
  NoDup (actions Q) -> move Q from x to -> move Q from' x to' -> from = from' /\ to = to'.
Proof.
  unfold move. rewrite <- (moves_of_actions Q None []). generalize (moves_of None Q []). intro list.
  induction list; simpl; [easy|]. intros N [E|H] [E'|H']; invert N; auto.
  - invert E'. auto.
  - now apply (in_map fst) in H'.
  - now apply (in_map fst) in H.
Qed.
