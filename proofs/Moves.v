(* The transition rules as functions that compute. They give nothing if the fuel runs out, as it does in unguarded
   recursion; else they give just what the rules of Language.v do. *)

From Ssar Require Export Basics.

Definition both {A B C} (f : A -> B -> C) (x : option A) (y : option B) : option C :=
  match x, y with Some x, Some y => Some (f x y) | _, _ => None end.

Fixpoint ended (fuel : nat) (defs : definitions) (p : process) : option bool :=
  match fuel with 0 => None | S fuel =>
    match p with
    | Done => Some true
    | Stop | Act _ => Some false
    | Call n => ended fuel defs (lookup defs n)
    | Choice p q | Seq p q | Par p _ q =>
        match ended fuel defs p with Some true => ended fuel defs q | other => other end
    | Hide _ p => ended fuel defs p
    end
  end.

Definition transitions := list (action * process).

Definition parallel p set q (left right : transitions) : transitions :=
  flat_map (fun '(x, t) =>
    if mem x set then flat_map (fun '(y, u) => if x =? y then [(x, Par t set u)] else []) right
    else [(x, Par t set q)]) left ++
  flat_map (fun '(x, u) => if mem x set then [] else [(x, Par p set u)]) right.

Fixpoint moves (fuel : nat) (defs : definitions) (p : process) : option transitions :=
  match fuel with 0 => None | S fuel =>
    match p with
    | Done | Stop => Some []
    | Act x => Some [(x, Done)]
    | Call n => moves fuel defs (lookup defs n)
    | Choice p q => both (@app _) (moves fuel defs p) (moves fuel defs q)
    | Seq p q =>
        both (fun first second => map (fun '(x, t) => (x, Seq t q)) first ++ second) (moves fuel defs p)
          match ended fuel defs p with Some true => moves fuel defs q | Some false => Some [] | None => None end
    | Par p set q => both (parallel p set q) (moves fuel defs p) (moves fuel defs q)
    | Hide set p => option_map (map (fun '(x, t) => (if mem x set then tau else x, Hide set t))) (moves fuel defs p)
    end
  end.

Theorem ended_correct defs fuel : forall p answer, ended fuel defs p = Some answer -> (terminated defs p <-> answer = true).
Proof.
  induction fuel as [|fuel IH]; [easy|]. intros p answer H.
  destruct p; simpl in H; try (destruct (ended fuel defs p1) as [[|]|] eqn:E; [apply IH in E..|easy]);
    try apply IH in H; try (injection H as <-); (split; intro T; [invert T|]); intuition (auto; discriminate).
Qed.

Lemma in_parallel p set q left right x t : In (x, t) (parallel p set q left right) <->
  (exists u v, t = Par u set v /\ In x set /\ In (x, u) left /\ In (x, v) right) \/
  ~ In x set /\ exists u, t = Par u set q /\ In (x, u) left \/ t = Par p set u /\ In (x, u) right.
Proof.
  unfold parallel. rewrite in_app_iff, !in_flat_map. split.
  - intros [([y u] & ? & H)|([y u] & ? & H)]; destruct (memP y set); try easy;
      try (destruct H as [H|[]]; invert H; now eauto 6).
    apply in_flat_map in H as ([z v] & ? & H). destruct (Nat.eqb_spec y z); [|easy].
    destruct H as [H|[]]. invert H. eauto 8.
  - intros [(u & v & -> & ? & ? & ?)|(? & u & [[-> ?]|[-> ?]])]; [left|left|right];
      exists (x, u); split; auto; destruct (memP x set); simpl; try tauto.
    apply in_flat_map. exists (x, v). rewrite Nat.eqb_refl. simpl. auto.
Qed.

Theorem moves_correct defs fuel : forall p list, moves fuel defs p = Some list ->
  forall x t, step defs p x t <-> In (x, t) list.
Proof.
  induction fuel as [|fuel IH]; [easy|]. intros p list H y t. destruct p; simpl in H.
  - invert H. easy.
  - invert H. easy.
  - invert H. simpl. split; [intro S; invert S; auto|]. intros [E|[]]. invert E. auto.
  - rewrite <- (IH _ _ H). split; auto. now inversion 1.
  - destruct (moves fuel defs p1) eqn:L, (moves fuel defs p2) eqn:R; invert H.
    rewrite in_app_iff, <- (IH _ _ L), <- (IH _ _ R). split; [inversion 1|intros []]; auto.
  - destruct (moves fuel defs p1) as [first|] eqn:L; [|easy].
    assert (exists second, list = map (fun '(x, t) => (x, Seq t p2)) first ++ second /\
                           (In (y, t) second <-> terminated defs p1 /\ step defs p2 y t)) as (second & -> & later).
    { destruct (ended fuel defs p1) as [[|]|] eqn:E; [destruct (moves fuel defs p2) eqn:R| |]; invert H;
        apply ended_correct in E; eexists; (split; [reflexivity|]); rewrite E; [rewrite (IH _ _ R)|]; easy. }
    rewrite in_app_iff, later, in_map_iff. split.
    + intro S. invert S; auto. left. eexists (_, _). split; eauto. now apply (IH _ _ L).
    + intros [([z u] & E & S)|[]]; auto. invert E. apply (IH _ _ L) in S. auto.
  - destruct (moves fuel defs p1) eqn:L, (moves fuel defs p2) eqn:R; invert H.
    rewrite in_parallel. setoid_rewrite <- (IH _ _ L). setoid_rewrite <- (IH _ _ R). split.
    + intro S. invert S; eauto 8.
    + intros [|(? & ? & [|])]; unpack; auto.
  - destruct (moves fuel defs p) eqn:L; invert H. rewrite in_map_iff. split.
    + intro S. inversion S as [| | | | | | | | |? ? z u ? inner|? ? z u ? inner]; subst; apply (IH _ _ L) in inner;
        eexists; (split; [|exact inner]); simpl; match goal with |- context [mem ?z set] => destruct (memP z set) end; easy.
    + intros ([z u] & E & S). apply (IH _ _ L) in S. destruct (memP z set); invert E; eauto.
Qed.

(* All that a process does in so many moves, for a test to compare. *)
Inductive tree := Unknown | Node (has_ended : bool) (branches : list (action * tree)).

Fixpoint unfolding (depth : nat) (defs : definitions) (p : process) : tree :=
  match ended 100 defs p, moves 100 defs p with
  | Some has_ended, Some list =>
      Node has_ended match depth with 0 => [] | S depth => map (fun '(x, t) => (x, unfolding depth defs t)) list end
  | _, _ => Unknown
  end.
