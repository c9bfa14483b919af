(* A checker of Farkas refutations over the integers, and the proof that it is sound. *)

From Coq Require Import ZArith List Bool Lia.
Import ListNotations.
Local Open Scope Z_scope.

(** * What an obligation means *)

(** The form [(terms, constant)] is the sum of the constant and of each factor times its variable. *)
Definition terms := list (positive * Z).
Definition form := (terms * Z)%type.
Definition valuation := positive -> Z.

Fixpoint total (v : valuation) (ts : terms) : Z :=
  match ts with
  | [] => 0
  | (x, a) :: rest => a * v x + total v rest
  end.

Definition holds (v : valuation) (f : form) : Prop := 0 <= total v (fst f) + snd f.

(** A step lists facts by their positions, each with its multiplier. *)
Definition step := list (N * Z).
Record obligation := Obligation_of { hypotheses : list form; goal : form; refutation : list step }.

Definition valid (o : obligation) : Prop := forall v, Forall (holds v) (hypotheses o) -> holds v (goal o).

(** * The checker *)

Fixpoint add_term (x : positive) (a : Z) (ts : terms) : terms :=
  match ts with
  | [] => [(x, a)]
  | (y, b) :: rest => if Pos.eqb x y then (y, a + b) :: rest else (y, b) :: add_term x a rest
  end.

Fixpoint add_terms (k : Z) (ts onto : terms) : terms :=
  match ts with
  | [] => onto
  | (x, a) :: rest => add_term x (k * a) (add_terms k rest onto)
  end.

Definition add_multiple (k : Z) (f onto : form) : form :=
  (add_terms k (fst f) (fst onto), k * snd f + snd onto).

Definition negation (f : form) : form := add_multiple (-1) f ([], -1).

(** A position with no fact, or a negative multiplier, adds nothing. *)
Fixpoint sum (facts : list form) (s : step) : form :=
  match s with
  | [] => ([], 0)
  | (position, k) :: rest =>
      add_multiple (Z.max 0 k) (nth (N.to_nat position) facts ([], 0)) (sum facts rest)
  end.

Definition divisor (ts : terms) : Z := fold_right (fun t d => Z.gcd (snd t) d) 0 ts.
Definition divided (d : Z) (ts : terms) : terms := map (fun t => (fst t, snd t / d)) ts.

Definition tighten (f : form) : form :=
  let d := divisor (fst f) in if 0 <? d then (divided d (fst f), snd f / d) else f.

Definition absurd (f : form) : bool := forallb (fun t => snd t =? 0) (fst f) && (snd f <? 0).

Fixpoint refutes (facts : list form) (steps : list step) : bool :=
  match steps with
  | [] => false
  | s :: rest => let f := tighten (sum facts s) in absurd f || refutes (facts ++ [f]) rest
  end.

Definition check (o : obligation) : bool := refutes (negation (goal o) :: hypotheses o) (refutation o).

(** * Soundness *)

Lemma total_add_term v x a ts : total v (add_term x a ts) = a * v x + total v ts.
Proof.
  induction ts as [|[y b] rest IH]; simpl; [lia|].
  destruct (Pos.eqb_spec x y); subst; simpl; lia.
Qed.

Lemma total_add_terms v k ts onto : total v (add_terms k ts onto) = k * total v ts + total v onto.
Proof.
  induction ts as [|[x a] rest IH]; simpl; [lia|].
  rewrite total_add_term, IH. lia.
Qed.

Lemma negation_holds v f : ~ holds v f -> holds v (negation f).
Proof.
  unfold holds, negation, add_multiple. cbn [fst snd]. rewrite total_add_terms. cbn [total]. lia.
Qed.

Lemma nth_holds v facts n : Forall (holds v) facts -> holds v (nth n facts ([], 0)).
Proof.
  intros all. destruct (nth_in_or_default n facts ([], 0)) as [inside|default].
  - rewrite Forall_forall in all. auto.
  - rewrite default. unfold holds. simpl. lia.
Qed.

Lemma sum_holds v facts s : Forall (holds v) facts -> holds v (sum facts s).
Proof.
  intros all. induction s as [|[position k] rest IH].
  - unfold holds. simpl. lia.
  - pose proof (nth_holds v facts (N.to_nat position) all) as fact.
    pose proof (Z.mul_nonneg_nonneg _ _ (Z.le_max_l 0 k) fact).
    unfold holds in *. cbn [sum add_multiple fst snd]. rewrite total_add_terms. lia.
Qed.

Lemma total_divided v d ts : d <> 0 -> (d | divisor ts) -> total v ts = d * total v (divided d ts).
Proof.
  intros nonzero. induction ts as [|[x a] rest IH]; simpl; intros divides; [lia|].
  rewrite IH by exact (Z.divide_trans _ _ _ divides (Z.gcd_divide_r _ _)).
  destruct (Z.divide_trans _ _ _ divides (Z.gcd_divide_l _ _)) as [q ->].
  rewrite Z.div_mul by assumption. ring.
Qed.

Lemma tighten_holds v f : holds v f -> holds v (tighten f).
Proof.
  unfold tighten. destruct (Z.ltb_spec 0 (divisor (fst f))) as [positive|]; [|trivial].
  unfold holds. cbn [fst snd].
  rewrite (total_divided v (divisor (fst f)) (fst f)) by (lia || apply Z.divide_refl).
  intros fact. rewrite <- Z.div_add_l by lia. apply Z.div_pos; lia.
Qed.

Lemma absurd_fails v f : absurd f = true -> ~ holds v f.
Proof.
  unfold absurd, holds. rewrite andb_true_iff, Z.ltb_lt. intros [zeros negative].
  enough (total v (fst f) = 0) by lia.
  induction (fst f) as [|[x a] rest IH]; simpl in *; [reflexivity|].
  rewrite andb_true_iff, Z.eqb_eq in zeros. destruct zeros as [-> zeros]. rewrite IH; auto.
Qed.

Lemma refutes_sound v steps : forall facts, refutes facts steps = true -> ~ Forall (holds v) facts.
Proof.
  induction steps as [|s rest IH]; simpl; intros facts accepted all; [discriminate|].
  pose proof (tighten_holds v _ (sum_holds v facts s all)) as derived.
  apply orb_true_iff in accepted. destruct accepted as [now|later].
  - exact (absurd_fails v _ now derived).
  - apply (IH _ later). apply Forall_app. auto.
Qed.

Theorem check_sound o : check o = true -> valid o.
Proof.
  intros accepted v all.
  destruct (Z_le_dec 0 (total v (fst (goal o)) + snd (goal o))) as [|fails]; [assumption|].
  destruct (refutes_sound v _ _ accepted). auto using negation_holds.
Qed.

Theorem check_all_sound os : forallb check os = true -> Forall valid os.
Proof.
  rewrite forallb_forall, Forall_forall. auto using check_sound.
Qed.
