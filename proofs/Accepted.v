(* Each function of Evidence.v that says `true` implies its condition of Networks.v, and together they imply the claim. *)

From Coq Require Import FunctionalExtensionality Lia.
From Ssar Require Export Evidence Transactions.

#[local] Hint Constructors run serial : core.

(** * Lists and the search *)

Lemma among_In x set : among x set = true <-> In x set.
Proof.
  unfold among. rewrite existsb_exists. split; [now intros (? & ? & ->%Nat.eqb_eq)|eauto using Nat.eqb_refl].
Qed.

Lemma each {A} (test : A -> bool) all x : forallb test all = true -> In x all -> test x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma lazy_or (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

Lemma lazy_and (a b : bool) : a &&& b = true <-> a = true /\ b = true.
Proof. now destruct a. Qed.

Lemma implies (a b : bool) : a = true -> a ==> b = true -> b = true.
Proof. now destruct a. Qed.

Lemma entry_In {A} key (table : list (nat * A)) x : entry key table = Some x -> In (key, x) table.
Proof.
  unfold entry. destruct (find _ _) as [[]|] eqn:found; [|easy]. apply find_some in found as [? <-%Nat.eqb_eq].
  now intros [= <-].
Qed.

Lemma cell_beyond {A} (table : list (list A)) t p default : length table <= t -> cell table (t, p) default = default.
Proof. intro. unfold cell. simpl. rewrite (nth_overflow table) by auto. now destruct p. Qed.

Lemma nth_put i x : forall list j, nth j (put i x list) 0 = if j =? i then x else nth j list 0.
Proof. induction i; intros [] [|j]; simpl; rewrite ?IHi; auto; now destruct j. Qed.

Lemma same_list_eq one : forall other, same_list one other = true -> one = other.
Proof. induction one; intros []; simpl; try easy. intros [->%Nat.eqb_eq ?]%lazy_and. f_equal. auto. Qed.

Lemma same_state_eq s s' : same_state s s' = true -> s = s'.
Proof. destruct s, s'. intros [?%same_list_eq ?%same_list_eq]%lazy_and. simpl in *. congruence. Qed.

Section Search.
  Context {A : Type} (same : A -> A -> bool) (next : A -> list A).

  Lemma search_sound (good : A -> Prop) : (forall x y, good x -> In y (next x) -> good y) ->
    forall fuel todo seen all, search same next fuel todo seen = Some all -> Forall good todo -> Forall good seen ->
    forall x, In x all -> good x.
  Proof.
    intro keeps. induction fuel; intros [|x todo] seen all; simpl; try easy.
    - intros [= <-] _. apply Forall_forall.
    - intros found waiting ?. inversion waiting; subst. destruct (find _ _); eapply IHfuel; eauto.
      apply Forall_app. split; auto. apply Forall_forall. eauto.
  Qed.

  Hypothesis same_eq : forall x y, same x y = true -> x = y.

  Lemma search_closes fuel : forall todo seen all, search same next fuel todo seen = Some all ->
    incl todo all /\ incl seen all /\ forall x, In x all -> In x seen \/ incl (next x) all.
  Proof.
    induction fuel; intros [|x todo] seen all; simpl; try easy; [intros [= <-]; auto using incl_refl, incl_nil_l|].
    destruct (find _ _) eqn:found; intros (waiting & known & closed)%IHfuel.
    - apply find_some in found as [? <-%same_eq]. auto using incl_cons.
    - apply incl_app_inv in waiting as []. apply incl_cons_inv in known as []. repeat split; auto using incl_cons.
      intros y [[<-|]|]%closed; auto.
  Qed.

  Lemma search_complete fuel first all : search same next fuel [first] [] = Some all ->
    In first all /\ forall x y, In x all -> In y (next x) -> In y all.
  Proof. intros (? & _ & closed)%search_closes. split; auto with datatypes. intros x y [[]|]%closed. auto. Qed.
End Search.

(** * The moves that are computed are the steps *)

Lemma results_In e r v v' : In v' (results e r v) -> In (v, v') (changes_of e r).
Proof. unfold results. now intros ([] & <- & [? <-%Nat.eqb_eq]%filter_In)%in_map_iff. Qed.

Lemma effect_of e r v v' : effect (move_of e) r v v' <-> if among r (used e) then In v' (results e r v) else v' = v.
Proof.
  unfold effect. simpl. destruct (in_dec _ _ _) as [H|H]; rewrite <- among_In in H; now destruct (among _ _).
Qed.

Lemma outcomes_sound e old resources : forall new, In new (outcomes e old resources) ->
  forall r, if among r resources then In (nth r new 0) (results e r (nth r old 0)) else nth r new 0 = nth r old 0.
Proof.
  induction resources as [|first others IH]; simpl; [now intros ? [<-|[]]|].
  intros new (v & ? & (rest & <- & ?)%in_map_iff)%in_flat_map r. rewrite nth_put.
  destruct (Nat.eqb_spec r first) as [->|]; simpl; auto. now apply IH.
Qed.

Lemma outcomes_complete e old (wanted : resource -> value) resources :
  (forall r, In r resources -> In (wanted r) (results e r (nth r old 0))) ->
  exists new, In new (outcomes e old resources) /\ forall r, nth r new 0 = if among r resources then wanted r else nth r old 0.
Proof.
  induction resources as [|first others IH]; simpl; intro possible; [eauto|]. destruct IH as (rest & ? & ?); auto.
  exists (put first (wanted first) rest). split; [apply in_flat_map; exists (wanted first); auto using in_map|].
  intro r. rewrite nth_put. destruct (Nat.eqb_spec r first) as [->|]; simpl; auto.
Qed.

Section Soundness.
  Variables (fuel : nat) (net : network) (c : claim) (ev : evidence).
  Notation moves := (moves_of net).
  Notation step := (step moves).
  Notation phase_at := (phase_at ev).
  Notation phase_in := (phase_in phase_at).
  Notation serial := (serial moves phase_at).

  Definition fits one other r v := allows ev one other r v = true.

  Lemma successors_sound s e s' : In e (edges net) -> In s' (successors s e) -> step (move_of e) (view s) (view s').
  Proof.
    unfold successors. destruct (Nat.eqb_spec (places (view s) (owner e)) (from e)); [|easy].
    intros ? (new & <- & found)%in_map_iff. repeat split; auto; [now exists e|intro; apply nth_put|].
    intro r. apply effect_of. now apply outcomes_sound.
  Qed.

  Lemma successors_complete s e next : step (move_of e) (view s) next -> exists s', In s' (successors s e) /\ view s' = next.
  Proof.
    intros (_ & here & moved & changed). destruct (outcomes_complete e (snd s) (values next) (used e)) as (new & ? & now).
    { intros r ?%among_In. specialize (changed r). rewrite effect_of in changed. now rewrite H in changed. }
    exists (put (owner e) (to e) (fst s), new). split.
    - unfold successors. apply Nat.eqb_eq in here. simpl in *. rewrite here. now apply in_map.
    - destruct next. unfold view. simpl in *. f_equal; apply functional_extensionality; intro i.
      + now rewrite moved, nth_put.
      + specialize (changed i). rewrite effect_of in changed. rewrite now. now destruct (among _ _).
  Qed.

  (** * Invariants *)

  Lemma pair_holds t r sets : is_pair net t r sets = true ->
    forall s, reachable moves s -> In (values s r) (nth (places s t) sets []).
  Proof.
    intros [first%among_In kept]%andb_prop. apply preserved; auto.
    intros m s s' ((e & E & ->) & here & moved & changed) old. specialize (changed r). rewrite effect_of in changed.
    apply (each _ _ e) in kept; auto. rewrite moved. unfold Networks.moved. simpl in *. rewrite Nat.eqb_sym in kept.
    assert (In (values s' r) (if among r (used e) then results e r (values s r) else [values s r]))
      by (destruct (among _ _); simpl; auto).
    apply among_In. destruct (Nat.eqb_spec t (owner e)) as [->|].
    - rewrite here in old. eapply each in kept; eauto. eapply each in kept; eauto.
    - destruct (nth_in_or_default (places s t) sets []) as [|empty]; [|now rewrite empty in old].
      do 3 (eapply each in kept; eauto).
  Qed.

  Lemma total_change n f g t : (forall other, other <> t -> g other = f other) -> (n <= t -> g t = f t) ->
    total n g + f t = total n f + g t.
  Proof.
    intros same beyond. enough (if t <? n then total n g + f t = total n f + g t else total n g = total n f).
    { destruct (Nat.ltb_spec t n); lia. }
    clear beyond. induction n; simpl; auto. specialize (same n).
    destruct (Nat.ltb_spec t n), (Nat.ltb_spec t (S n)), (Nat.eq_dec n t); subst; lia.
  Qed.

  Lemma total_two n f t t' : t <> t' -> (forall other, n <= other -> f other = 0) -> f t + f t' <= total n f.
  Proof.
    intros ? beyond. enough ((if t <? n then f t else 0) + (if t' <? n then f t' else 0) <= total n f).
    { pose proof (beyond t). pose proof (beyond t'). destruct (Nat.ltb_spec t n), (Nat.ltb_spec t' n); lia. }
    clear beyond. induction n; simpl; auto. destruct (Nat.eq_dec t n), (Nat.eq_dec t' n); subst;
      repeat match goal with _ : context [?a <? ?b] |- _ => destruct (Nat.ltb_spec a b)
                        | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b) end; lia.
  Qed.

  Definition all_held k s := total (length (held k)) (fun t => cell (held k) (t, places s t) 0).

  Lemma count_holds k : is_count net k = true ->
    forall s, reachable moves s -> (Z.of_nat (all_held k s) <= lends k (values s (counted k)))%Z.
  Proof.
    intros [first%Z.leb_le kept]%andb_prop. apply preserved; auto. intros m s s' M old.
    assert (all_held k s' + cell (held k) (before m) 0 = all_held k s + cell (held k) (after m) 0) as moved.
    { unfold before, after. rewrite <- (step_own _ _ _ _ M). pose proof M as (_ & <- & _).
      apply (total_change _ (fun t => cell (held k) (t, places s t) 0) (fun t => cell (held k) (t, places s' t) 0)).
      - intros. rewrite (step_other _ _ _ _ _ M); auto.
      - intro. now rewrite !cell_beyond. }
    destruct M as ((e & E & ->) & _ & _ & changed). specialize (changed (counted k)). rewrite effect_of in changed.
    apply (each _ _ e) in kept; auto. unfold holds_at, origin, arrival, before, after in *. simpl in *.
    destruct (among _ _); [eapply each in kept; eauto using results_In|rewrite changed]; apply Z.leb_le in kept; lia.
  Qed.

  Theorem invariants_sound : pairs_hold net ev = true -> counts_hold net ev = true -> invariant moves fits.
  Proof.
    intros by_pairs by_counts s t t' r R ?.
    assert (within : forall t sets, sets_of ev t r = Some sets -> among (values s r) (nth (places s t) sets []) = true).
    { intros u sets found%entry_In. apply among_In, pair_holds; auto.
      destruct (Nat.lt_ge_cases u (length (pairs ev))); [|now rewrite nth_overflow in found].
      apply (each _ _ u) in by_pairs; [|apply in_seq; lia]. apply (each _ _ _ by_pairs found). }
    unfold fits, allows. simpl. do 2 (destruct (sets_of ev _ r) eqn:found; auto; rewrite (within _ _ found); clear found).
    apply forallb_forall. intros k K. destruct (Nat.eqb_spec (counted k) r) as [<-|]; auto.
    pose proof (count_holds k (each _ _ _ by_counts K) s R). apply Z.leb_le. unfold holds_at, all_held in *.
    pose proof (total_two (length (held k)) (fun t => cell (held k) (t, places s t) 0) t t') as two.
    specialize (two ltac:(auto) ltac:(intros; now apply cell_beyond)). simpl in two. unfold thread, place in *. lia.
  Qed.

  Lemma excludes_sound one other : excludes ev one other = true -> ~ compatible fits one other.
  Proof.
    intros (r & _ & none)%existsb_exists together. destruct (together r) as [v allowed].
    destruct (sets_of ev (fst one) r) eqn:found; [|easy]. apply negb_true_iff, not_true_iff_false in none.
    apply none, existsb_exists. exists v. split; auto. unfold fits, allows in allowed. rewrite found in allowed.
    now apply lazy_and in allowed as [?%among_In _].
  Qed.

  (** * Movers, phases and the order *)

  Lemma commute_sound x y closes : commute ev x y closes = true ->
    on_shared fits (move_of x) (move_of y) (fun r v => forall v1, In v1 (results x r v) -> closes r v v1 = true).
  Proof.
    intros [[all|?%excludes_sound]%lazy_or|?%excludes_sound]%lazy_or; try (now intros ? ?).
    intros _ _ r v by_x by_y%among_In allowed v1 ?%results_In. eapply each in all; eauto. apply implies in all; auto.
    eapply each in all; eauto. apply lazy_or in all as [|not_allowed%negb_true_iff]; auto.
    destruct (eq_true_false_abs _ allowed not_allowed).
  Qed.

  Lemma swap_sound x y : can_swap ev x y = true -> swaps fits (move_of x) (move_of y).
  Proof.
    intros [all%commute_sound|?%excludes_sound]%lazy_or; [|now intro]. intros _ ? ? r v ? ? ? v1 v2 first second.
    apply all in first; auto. apply (each _ _ v2) in first; auto. apply existsb_exists in first as (v3 & ? & ?%among_In). now exists v3.
  Qed.

  Lemma meet_sound x y : uncontested ev x y = true -> meets fits (move_of x) (move_of y).
  Proof.
    intros [[all%commute_sound|?%excludes_sound]%lazy_or _]%lazy_and; [|now intro]. intros _ ? ? r v ? ? ? v1 v2 first second.
    apply all in first; auto. apply (each _ _ v2) in first; auto. apply existsb_exists in first as (v3 & ? & ?%among_In). now exists v3.
  Qed.

  Lemma is_phase now t p : is ev now (t, p) = true <-> phase_at t p = now.
  Proof. unfold is. simpl. now destruct (phase_at t p), now. Qed.

  Lemma rival x test y : each_rival net x test = true -> In y (edges net) -> owner y <> owner x -> test y = true.
  Proof. intros all Y other%Nat.eqb_neq. apply (each _ _ y), implies in all; auto. now apply negb_true_iff. Qed.

  Theorem two_phase_sound : is_two_phase net ev = true -> two_phase moves fits phase_at.
  Proof.
    intros [first all]%andb_prop. split; [|split].
    - intro t. unfold Evidence.phase_at, cell. simpl. destruct (nth_in_or_default t (phases ev) []) as [row| ->]; [|easy].
      apply (each _ _ _ first) in row. intro early. now rewrite early in row.
    - exists (length (phases ev)). intros. now apply cell_beyond.
    - intros m (x & X & ->). apply (each _ _ _ all), andb_prop in X as [right left]. split.
      + intros early%is_phase m (y & Y & ->) ?. apply swap_sound, (rival x); auto. now apply implies in right.
      + intros late%is_phase. apply implies, andb_prop in left as [commits%negb_true_iff left]; auto. split.
        * intros m (y & Y & ->) ?. apply (rival _ _ y), lazy_and in left as []; auto using swap_sound, meet_sound.
        * intros early%is_phase. now rewrite <- not_true_iff_false in commits.
  Qed.

  Theorem ordered_sound : is_ordered fuel net ev = true -> ordered moves fits phase_at (rank_at ev).
  Proof.
    intros all ? ? k (x & X & ->) (y & Y & ->) ? waits%is_phase early%is_phase way together.
    apply (each _ _ y), implies in all; auto. destruct (search _ _ _ _ _) as [ahead|] eqn:found; [|easy].
    apply search_complete in found as [first closed]; [|apply Nat.eqb_eq].
    assert (K : In k ahead).
    { simpl in way. revert first. clear together. induction way as [|? p (e & E & ->) own next%is_phase _ IH]; auto.
      intro here. apply IH, (closed _ _ here), (in_map to), filter_In. simpl in *. now rewrite <- own, !Nat.eqb_refl. }
    apply (rival _ _ x), implies, lazy_or in all as [|all]; auto using meet_sound.
    apply (each _ _ _ all), lazy_or in K as [?%Nat.ltb_lt|?%excludes_sound]; easy || auto.
  Qed.

  (** * The monitors *)

  Lemma marks_follow (test : value * value -> bool) e r v v' :
    forallb test (changes_of e r) = true -> effect (move_of e) r v v' -> v' = v \/ test (v, v') = true.
  Proof. rewrite effect_of. destruct (among _ _); eauto using each, results_In. Qed.

  Theorem watches_sound w : marks_stay net c = true -> breaches_commit net c ev = true -> In w (monitors c) ->
    watches moves phase_at (watcher w) (fun v => among v (marked w) = true).
  Proof.
    intros [stay _]%andb_prop commit W m v v' (e & E & ->) changed.
    do 2 (eapply each in stay, commit; eauto). split; [|intros early%is_phase; apply implies in commit; auto].
    - destruct (marks_follow _ _ _ _ _ stay changed) as [->|kept]; auto. intro. now apply implies in kept.
    - destruct (marks_follow _ _ _ _ _ commit changed) as [->|kept]; auto. intro. now apply implies in kept.
  Qed.

  Theorem owed_sound a : marks_stay net c = true -> In a (aims c) ->
    owed_until moves (fun m => In (label m) (labels a)) (fun s => is_owed a s = true).
  Proof.
    intros [_ stay]%andb_prop A m s s' ((e & E & ->) & _ & _ & changed). apply (each _ _ a) in stay; auto.
    unfold is_owed, is_marked. cbv beta in stay. destruct (owing a) as [w|]; auto.
    apply (each _ _ _ stay), orb_prop in E as [?%among_In|kept]; auto.
    destruct (marks_follow _ _ _ _ _ kept (changed _)) as [->|]; eauto using implies.
  Qed.

  (** * The serial system *)

  Lemma is_now_phase now s t : is_now ev now s t = true <-> phase_in (view s) t = now.
  Proof. apply is_phase. Qed.

  Lemma calm_complete s : at_rest phase_at (view s) -> is_calm ev s = true.
  Proof. intro calm. apply forallb_forall. intros t _. apply is_now_phase, calm. Qed.

  Lemma turn_complete t s : has_turn phase_at t (view s) -> is_turn ev t s = true.
  Proof.
    intro turn. apply forallb_forall. intros other _. destruct (Nat.eqb_spec other t) as [|different]; auto.
    destruct (turn _ different) as [->%is_now_phase|[->%is_now_phase ->%Nat.ltb_lt]]; auto. now destruct (is_now _ _ _ _).
  Qed.

  Lemma serial_moves_sound s e s' : In (e, s') (serial_moves net ev s) -> step (move_of e) (view s) (view s').
  Proof.
    intros (x & X & found)%in_flat_map. pose proof (successors_sound s x s' X) as sound.
    destruct (successors s x); [easy|]. destruct (is_turn _ _ _); [|easy].
    apply in_map_iff in found as (? & [= -> ->] & ?). auto.
  Qed.

  Variable all : list stored.
  Hypothesis searched : serial_states fuel net ev = Some all.

  Lemma serial_is_found s : serial s -> exists found, In found all /\ view found = s.
  Proof.
    destruct (search_complete _ _ same_state_eq _ _ _ searched) as [first closed].
    induction 1 as [|s m next _ (found & ? & <-) turn%turn_complete M].
    - exists (first_state net). split; auto.
      unfold view, start. simpl. f_equal; apply functional_extensionality; intro; apply nth_repeat.
    - pose proof M as [(e & E & ->) _]. apply successors_complete in M as (s' & S & ?). exists s'. split; auto.
      apply (closed found), (in_map snd _ (e, s')), in_flat_map; auto. exists e. split; auto. simpl in turn. rewrite turn.
      destruct (successors found e); [easy|]. now apply in_map.
  Qed.

  Lemma gets_to_rest_sound t s : gets_to_rest fuel net ev t s = true -> can_finish moves phase_at t (view s).
  Proof.
    unfold gets_to_rest. destruct (search _ _ _ _ _) as [way|] eqn:found; [|easy].
    intros (last & ? & ?%is_now_phase)%existsb_exists.
    enough (exists w, run moves (view s) w (view last) /\ Forall (fun m => mover m = t) w) as (w & ? & ?) by (red; eauto).
    eapply (search_sound _ _ (fun last => exists w, run moves (view s) w (view last) /\ _)); [|exact found|eauto..].
    intros x y (w & ? & ?). simpl. destruct (is_now _ _ x _); [easy|]. intros (e & ? & next)%in_flat_map.
    destruct (Nat.eqb_spec (owner e) t); [|easy]. exists (w ++ [move_of e]). rewrite Forall_app.
    repeat split; eauto using run_app, successors_sound.
  Qed.

  Theorem finishing_sound now : now <> Rest -> all_finish fuel net ev now all = true -> finishes_from moves phase_at now.
  Proof.
    intros ? finish s t (found & F & <-)%serial_is_found turn%turn_complete here. apply gets_to_rest_sound.
    apply (each _ _ _ finish), (each _ _ t) in F.
    - apply is_now_phase in here. now apply implies, implies in F.
    - apply in_seq. destruct (Nat.lt_ge_cases t (length (phases ev))); [lia|].
      unfold Networks.phase_in, Evidence.phase_at in here. rewrite cell_beyond in here; congruence.
  Qed.

  Lemma at_calm test s : forallb (fun s => is_calm ev s ==> test s) all = true -> serial s -> at_rest phase_at s ->
    exists found, view found = s /\ test found = true.
  Proof.
    intros passed (found & F & <-)%serial_is_found calm%calm_complete. exists found. split; auto.
    now apply (each _ _ _ passed), implies in F.
  Qed.

  Lemma within_reach_sound a s : within_reach fuel net ev all a = true -> serial s -> at_rest phase_at s ->
    is_owed a s = true -> can_do moves (fun m => In (label m) (labels a)) s.
  Proof.
    unfold within_reach. set (arcs := flat_map _ all). destruct (search _ _ _ _ _) as [good|] eqn:found; [|easy].
    assert (real : forall x e y, In (x, (e, y)) arcs -> step (move_of e) (view x) (view y)).
    { intros x e y (? & _ & (? & [= -> ->] & ?)%in_map_iff)%in_flat_map. now apply serial_moves_sound. }
    intros passed S calm owed. destruct (at_calm _ _ passed S calm) as (here & <- & reaches).
    apply implies, existsb_exists in reaches as (x & ? & <-%same_state_eq); auto.
    eapply (search_sound _ _ (fun s => can_do moves _ (view s))); [|exact found| |auto..].
    - intros y ? ? ((x & e & ?) & <- & [? <-%same_state_eq]%filter_In)%in_map_iff. eapply can_do_before; eauto.
    - apply Forall_forall. intros ? ((x & e & y) & <- & [? ?%among_In]%filter_In)%in_map_iff. eapply can_do_before; eauto.
  Qed.
End Soundness.

Theorem accepted_claims_hold fuel net c ev : accepted fuel net c ev = true -> satisfies net c.
Proof.
  unfold accepted. destruct (serial_states fuel net ev) as [all|] eqn:searched; [|easy].
  unfold conditions, id. cbn [forallb]. rewrite !andb_true_iff.
  intros (by_pairs & by_counts & stay & two%two_phase_sound & commit & late & order & early & safe & live & reach & _) s R.
  pose proof (invariants_sound _ _ by_pairs by_counts) as allowed.
  apply (finishing_sound _ _ _ _ searched) in late; [|easy].
  assert (progress : needs_progress c = true ->
            never_waits (moves_of net) (phase_at ev) /\ ordered (moves_of net) (fits ev) (phase_at ev) (rank_at ev)).
  { intro needed. rewrite needed in *. split; [now apply (finishing_sound _ _ _ _ searched)|eauto using ordered_sound]. }
  unfold needs_progress in progress. repeat split.
  - intros w W. apply not_true_iff_false.
    apply (transactions_keep_safety _ _ _ allowed two late _ _ (watches_sound _ _ _ w stay commit W)); auto.
    intros u U calm. destruct (at_calm _ _ _ _ searched _ _ safe U calm) as (found & <- & unmarked).
    now apply not_true_iff_false, negb_true_iff, (each _ _ _ unmarked).
  - intros asked S. rewrite asked in *. destruct progress as [patient in_order]; auto.
    destruct (transactions_keep_deadlocks _ _ _ allowed two late _ patient in_order s R S) as [U calm].
    destruct (at_calm _ _ _ _ searched _ _ live U calm) as (found & <- & [|moves]%lazy_or); auto.
    destruct (serial_moves net ev found) as [|[e next]] eqn:first; [easy|].
    destruct (S (move_of e) (view next)). apply (serial_moves_sound _ ev). rewrite first. now left.
  - intros a A. destruct progress as [patient in_order]; [destruct (aims c); auto using orb_true_r; easy|].
    apply (transactions_keep_targets _ _ _ allowed two late _ patient in_order _ _ (owed_sound _ _ a stay A)); auto.
    intro u. apply (within_reach_sound _ _ _ _ searched), (each _ _ _ reach A).
Qed.
