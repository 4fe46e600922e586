(* The core of docs/language.md: processes, formulas, and the two reductions. The theorems mean what this file says. *)

From Coq Require Export Arith Bool List.
Export ListNotations.

Definition action := nat.
Definition tau : action := 0.
Definition mem (x : action) (set : list action) : bool := existsb (Nat.eqb x) set.

(** * Processes *)

Inductive process :=
  | Done                                                (* 0 *)
  | Stop                                                (* STOP *)
  | Act (x : action)
  | Call (n : nat)                                      (* a `proc` or a `fix` *)
  | Choice (p q : process)                              (* p + q *)
  | Seq (p q : process)                                 (* p; q *)
  | Par (p : process) (set : list action) (q : process) (* p ||{set} q *)
  | Hide (set : list action) (p : process).

(* The rules are inductive, so they have a meaning without guardedness, and no theorem needs it. *)
Definition definitions := list process.
Definition lookup (defs : definitions) (n : nat) : process := nth n defs Stop.

Inductive terminated (defs : definitions) : process -> Prop :=
  | terminated_done : terminated defs Done
  | terminated_call n : terminated defs (lookup defs n) -> terminated defs (Call n)
  | terminated_choice p q : terminated defs p -> terminated defs q -> terminated defs (Choice p q)
  | terminated_seq p q : terminated defs p -> terminated defs q -> terminated defs (Seq p q)
  | terminated_par p set q : terminated defs p -> terminated defs q -> terminated defs (Par p set q)
  | terminated_hide set p : terminated defs p -> terminated defs (Hide set p).

Inductive step (defs : definitions) : process -> action -> process -> Prop :=
  | step_act x : step defs (Act x) x Done
  | step_call n x t : step defs (lookup defs n) x t -> step defs (Call n) x t
  | step_choice_left p q x t : step defs p x t -> step defs (Choice p q) x t
  | step_choice_right p q x t : step defs q x t -> step defs (Choice p q) x t
  | step_first p q x t : step defs p x t -> step defs (Seq p q) x (Seq t q)
  | step_second p q x t : terminated defs p -> step defs q x t -> step defs (Seq p q) x t
  | step_left p set q x t : ~ In x set -> step defs p x t -> step defs (Par p set q) x (Par t set q)
  | step_right p set q x t : ~ In x set -> step defs q x t -> step defs (Par p set q) x (Par p set t)
  | step_both p set q x t u :
      In x set -> step defs p x t -> step defs q x u -> step defs (Par p set q) x (Par t set u)
  | step_shown set p x t : ~ In x set -> step defs p x t -> step defs (Hide set p) x (Hide set t)
  | step_hidden set p x t : In x set -> step defs p x t -> step defs (Hide set p) tau (Hide set t).

Inductive path (defs : definitions) : process -> list action -> process -> Prop :=
  | path_nil p : path defs p [] p
  | path_cons p x q w t : step defs p x q -> path defs q w t -> path defs p (x :: w) t.

Definition deadlocked defs p := ~ terminated defs p /\ forall x t, ~ step defs p x t.
Definition deadlock_free defs p := forall w t, path defs p w t -> ~ deadlocked defs t.

(** * Formulas, with negation pushed inward and each modality over a set split into its members *)

Inductive formula :=
  | Truth | Falsity | Terminated | NotTerminated
  | And (f g : formula) | Or (f g : formula)
  | Diamond (x : action) (f : formula) | Box (x : action) (f : formula)
  | Var (v : nat) | Mu (v : nat) (f : formula) | Nu (v : nat) (f : formula).

Definition valuation := nat -> process -> Prop.
Definition bind (rho : valuation) v (X : process -> Prop) : valuation := fun w => if w =? v then X else rho w.

(* The fixed points are Knaster and Tarski's. *)
Fixpoint sat (defs : definitions) (rho : valuation) (phi : formula) (p : process) : Prop :=
  match phi with
  | Truth => True
  | Falsity => False
  | Terminated => terminated defs p
  | NotTerminated => ~ terminated defs p
  | And f g => sat defs rho f p /\ sat defs rho g p
  | Or f g => sat defs rho f p \/ sat defs rho g p
  | Diamond x f => exists t, step defs p x t /\ sat defs rho f t
  | Box x f => forall t, step defs p x t -> sat defs rho f t
  | Var v => rho v p
  | Mu v f => forall X : process -> Prop, (forall t, sat defs (bind rho v X) f t -> X t) -> X p
  | Nu v f => exists X : process -> Prop, (forall t, X t -> sat defs (bind rho v X) f t) /\ X p
  end.

Definition holds defs p phi := sat defs (fun _ _ => False) phi p.

(** * A step [a ~> Q] *)

Inductive body := Leaf (x : action) | Either (p q : body) | Then (p q : body).

Fixpoint embed (Q : body) : process :=
  match Q with Leaf x => Act x | Either p q => Choice (embed p) (embed q) | Then p q => Seq (embed p) (embed q) end.

Fixpoint actions (Q : body) : list action :=
  match Q with Leaf x => [x] | Either p q | Then p q => actions p ++ actions q end.

Definition red_set a Q (set : list action) := if mem a set then remove Nat.eq_dec a set ++ actions Q else set.

Fixpoint red a Q (p : process) : process :=
  match p with
  | Act x => if x =? a then embed Q else p
  | Done | Stop | Call _ => p
  | Choice p q => Choice (red a Q p) (red a Q q)
  | Seq p q => Seq (red a Q p) (red a Q q)
  | Par p set q => Par (red a Q p) (red_set a Q set) (red a Q q)
  | Hide set p => Hide (red_set a Q set) (red a Q p)
  end.

Definition red_all a Q : definitions -> definitions := map (red a Q).

(* A choice becomes a conjunction under both modalities. *)
Fixpoint spell (modality : action -> formula -> formula) (Q : body) (f : formula) : formula :=
  match Q with
  | Leaf x => modality x f
  | Either p q => And (spell modality p f) (spell modality q f)
  | Then p q => spell modality p (spell modality q f)
  end.

Fixpoint Red a Q (phi : formula) : formula :=
  match phi with
  | Diamond x f => if x =? a then spell Diamond Q (Red a Q f) else Diamond x (Red a Q f)
  | Box x f => if x =? a then spell Box Q (Red a Q f) else Box x (Red a Q f)
  | And f g => And (Red a Q f) (Red a Q g)
  | Or f g => Or (Red a Q f) (Red a Q g)
  | Mu v f => Mu v (Red a Q f)
  | Nu v f => Nu v (Red a Q f)
  | Truth | Falsity | Terminated | NotTerminated | Var _ => phi
  end.
