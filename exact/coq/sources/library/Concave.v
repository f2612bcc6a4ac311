(* The product converse bounds the mean of min (1, u L_1 ... L_n), for random factors L_k.
   Taking one factor at a time, we meet only functions of u that are concave and rising. *)
Require Import List QArith Qminmax Lia Lqa Permutation.
Require Import Statement Sums.
Import ListNotations.

(* At each u > 0, some line lies over f and touches it. Its height at 0 and its slope are at
   least 0. So f is concave, never falls, and is never negative. *)
Definition concave (f : Q -> Q) : Prop :=
  forall u, 0 < u -> exists height slope,
    0 <= height /\ 0 <= slope /\ height + slope * u <= f u /\
    forall v, 0 < v -> f v <= height + slope * v.

Notation "f <<= g" := (forall u : Q, 0 < u -> f u <= g u) (at level 70).

Lemma concave_nonneg f u : concave f -> 0 < u -> 0 <= f u.
Proof. intros Hf Hu. destruct (Hf u Hu) as (height & slope & ? & ? & ? & _). nra. Qed.

Lemma concave_rises f u v : concave f -> 0 < v -> v <= u -> f v <= f u.
Proof.
  intros Hf Hv Hu. destruct (Hf u) as (height & slope & ? & ? & ? & Hover); [lra |].
  specialize (Hover v Hv). nra.
Qed.

(* Jensen's inequality: sharing a mass p between two places does not raise the mean of f,
   as long as neither the mass nor its moment grows. *)
Lemma jensen f p u p1 u1 p2 u2 :
  concave f -> 0 < u -> 0 < u1 -> 0 < u2 -> 0 <= p1 -> 0 <= p2 ->
  p1 + p2 <= p -> p1 * u1 + p2 * u2 <= p * u ->
  p1 * f u1 + p2 * f u2 <= p * f u.
Proof.
  intros Hf Hu Hu1 Hu2 Hp1 Hp2 Hmass Hmoment.
  destruct (Hf u Hu) as (height & slope & Hheight & Hslope & Htouch & Hover).
  apply Qle_trans with (p1 * (height + slope * u1) + p2 * (height + slope * u2)).
  { generalize (Hover u1 Hu1) (Hover u2 Hu2). clear - Hp1 Hp2. nra. }
  apply Qle_trans with (p * (height + slope * u)).
  - clear - Hheight Hslope Hmass Hmoment. nra.
  - clear - Htouch Hp1 Hp2 Hmass. nra.
Qed.

Lemma concave_min f g : concave f -> concave g -> concave (fun u => Qmin (f u) (g u)).
Proof.
  intros Hf Hg u Hu. destruct (Qlt_le_dec (f u) (g u)).
  - destruct (Hf u Hu) as (height & slope & ? & ? & ? & Hover). exists height, slope.
    repeat split; try easy; [apply Q.min_glb; lra |]. intros v Hv%Hover.
    now apply Q.min_le_iff; left.
  - destruct (Hg u Hu) as (height & slope & ? & ? & ? & Hover). exists height, slope.
    repeat split; try easy; [apply Q.min_glb; lra |]. intros v Hv%Hover.
    now apply Q.min_le_iff; right.
Qed.

Definition capped (u : Q) : Q := Qmin 1 u.

Lemma concave_capped : concave capped.
Proof.
  apply (concave_min (fun _ => 1) (fun u => u)); intros u _; [exists 1, 0 | exists 0, 1];
    repeat split; intros; lra.
Qed.

(* A random factor is a list of outcomes, and is called a letter. An outcome has a probability
   and a value, both positive. Its [place] is a hint, which only Lattices.v reads. *)
Record outcome := Outcome {
  probability_parts : positive * positive;
  factor_parts : positive * positive;
  place : Z;
}.
Definition fraction (parts : positive * positive) : Q := Zpos (fst parts) # snd parts.
Definition probability (o : outcome) : Q := fraction (probability_parts o).
Definition factor (o : outcome) : Q := fraction (factor_parts o).
Definition letter := list outcome.

Lemma probability_positive o : 0 < probability o.
Proof. reflexivity. Qed.

Lemma factor_positive o : 0 < factor o.
Proof. reflexivity. Qed.

#[global] Hint Resolve probability_positive factor_positive Qmult_lt_0_compat : positive.

(* The mean of f (u L), and the same for the product of several independent factors. *)
Definition mean (l : letter) (f : Q -> Q) (u : Q) : Q :=
  sum l (fun o => probability o * f (u * factor o)).

Fixpoint means (letters : list letter) (f : Q -> Q) : Q -> Q :=
  match letters with [] => f | l :: others => mean l (means others f) end.

Lemma means_app first second f : means (first ++ second) f = means first (means second f).
Proof. induction first; simpl; congruence. Qed.

Lemma mean_le l (f g : Q -> Q) : f <<= g -> mean l f <<= mean l g.
Proof. intros H u Hu. apply sum_le. intros o _. apply Qmult_le_l; auto with positive. Qed.

Lemma concave_mean l f : concave f -> concave (mean l f).
Proof.
  intros Hf u Hu. unfold mean. induction l as [| o l IH]; cbn [sum].
  { exists 0, 0. repeat split; intros; lra. }
  destruct IH as (height & slope & ? & ? & Htouch & Hover).
  destruct (Hf (u * factor o)) as (height' & slope' & ? & ? & Htouch' & Hover'); auto with positive.
  assert (Hp := probability_positive o). assert (HL := factor_positive o).
  exists (height + probability o * height'), (slope + probability o * factor o * slope').
  repeat split.
  - nra.
  - assert (0 < probability o * factor o) by auto with positive. nra.
  - apply (Qmult_le_l _ _ _ Hp) in Htouch'. lra.
  - intros v Hv. specialize (Hover v Hv).
    assert (Hat : f (v * factor o) <= height' + slope' * (v * factor o)) by auto with positive.
    apply (Qmult_le_l _ _ _ Hp) in Hat. lra.
Qed.

Lemma concave_means letters f : concave f -> concave (means letters f).
Proof. induction letters; simpl; auto using concave_mean. Qed.

Lemma mean_commutes k l f : concave f -> mean k (mean l f) <<= mean l (mean k f).
Proof.
  intros Hf u Hu. unfold mean.
  rewrite (sum_eq k) by (intros; symmetry; apply sum_scale). rewrite sum_swap.
  apply sum_le. intros o _. rewrite <- sum_scale. apply sum_le. intros o' _.
  rewrite !Qmult_assoc, (Qmult_comm (probability o)).
  apply Qmult_le_l, concave_rises; auto with positive. lra.
Qed.

(* So the order of the letters does not matter. *)
Lemma means_permuted first second f :
  concave f -> Permutation first second -> means first f <<= means second f.
Proof.
  intros Hf. induction 1; simpl; intros u Hu.
  - apply Qle_refl.
  - now apply mean_le.
  - now apply mean_commutes; [apply concave_means |].
  - eapply Qle_trans; eauto.
Qed.
