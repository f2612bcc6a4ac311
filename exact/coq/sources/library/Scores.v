(* The thresholds of the product converse are z(y) = gamma Q(y_1) ... Q(y_n), summed over cells.
   This file turns an input letter into a random factor, whose means are under the scores. *)
Require Import List ZArith QArith Qminmax Lia Lqa.
Require Import Statement Sums Lines Concave.
Import ListNotations.

(* Outcomes are reduced and sorted, so that symmetric inputs give equal letters. *)

Definition comes_first (o o' : outcome) : bool :=
  match probability o ?= probability o' with
  | Lt => true
  | Eq => Qle_bool (factor o) (factor o')
  | Gt => false
  end.

Fixpoint insert (o : outcome) (l : letter) : letter :=
  match l with
  | [] => [o]
  | o' :: rest => if comes_first o o' then o :: l else o' :: insert o rest
  end.

Lemma sum_insert o l g : sum (insert o l) g == g o + sum l g.
Proof. induction l as [| o' l IH]; simpl; [| destruct (comes_first o o'); simpl]; lra. Qed.

(* Add the outcome of probability w and factor q / w, unless w or q is 0. *)
Definition add_outcome (w q : Q) (hint : Z) (l : letter) : letter :=
  match Qred w, Qred (q / w) with
  | Zpos a # b, Zpos c # d => insert (Outcome (a, b) (c, d) hint) l
  | _, _ => l
  end.

Lemma add_outcome_cases w q hint l :
  add_outcome w q hint l = l \/
  exists o, add_outcome w q hint l = insert o l /\ probability o == w /\ factor o == q / w.
Proof.
  unfold add_outcome. generalize (Qred_correct w) (Qred_correct (q / w)).
  destruct (Qred w) as [[| a |] b], (Qred (q / w)) as [[| c |] d]; auto.
  intros Hw Hq. right. now exists (Outcome (a, b) (c, d) hint).
Qed.

Lemma entry_nonneg W a b : stochastic W -> 0 <= entry W a b.
Proof.
  intros [_ Hrows]. unfold entry. destruct (nth_in_or_default a W []) as [Hrow | ->].
  - destruct (nth_in_or_default b (nth a W []) 0) as [Hentry | ->]; [| easy].
    now apply (Hrows _ Hrow).
  - now destruct b.
Qed.

Section Scores.
  (* q is a distribution on the outputs, or has less mass than one. *)
  Variables (W : channel) (q : nat -> Q) (hint : nat -> nat -> Z).
  Hypothesis W_stochastic : stochastic W.
  Hypothesis q_nonneg : forall b, 0 <= q b.

  Definition letter_of (a : nat) : letter :=
    fold_right (fun b => add_outcome (entry W a b) (q b) (hint a b)) [] (seq 0 (outputs W)).

  Fixpoint q_word (y : word) : Q := match y with [] => 1 | b :: later => q b * q_word later end.

  Lemma q_word_nonneg y : 0 <= q_word y.
  Proof. induction y; simpl; [easy | now apply Qmult_le_0_compat]. Qed.

  Lemma q_word_sum n : sum (seq 0 (outputs W)) q <= 1 -> sum (words (outputs W) n) q_word <= 1.
  Proof.
    intros Hq. induction n as [| n IH]; [easy |]. rewrite sum_words.
    eapply Qle_trans; [| exact Hq]. apply sum_le. intros b _. cbn [q_word]. rewrite sum_scale.
    generalize (q_nonneg b). nra.
  Qed.

  (* The score of a distribution P on output words, for the thresholds u q(y_1) ... q(y_n). *)
  Definition score (n : nat) (P : word -> Q) (u : Q) : Q :=
    sum (words (outputs W) n) (fun y => Qmin (P y) (u * q_word y)).

  Lemma empty_word_score P : P [] == 1 -> capped <<= score 0 P.
  Proof. intros HP u _. unfold score. simpl. rewrite HP, Qmult_1_r, Qplus_0_r. apply Qle_refl. Qed.

  (* One more letter, a, in front. What comes after it may depend on its output b. *)
  Theorem longer_word_score n a (P : word -> Q) (after : nat -> word -> Q) (f : Q -> Q) :
    (forall b y, P (b :: y) = entry W a b * after b y) ->
    (forall b y, 0 <= after b y) ->
    (forall b, f <<= score n (after b)) ->
    mean (letter_of a) f <<= score (S n) P.
  Proof.
    intros HP Hafter Hf u Hu. unfold score, letter_of, mean. rewrite sum_words.
    induction (seq 0 (outputs W)) as [| b others IH]; [easy |]. cbn [fold_right sum].
    set (l := fold_right _ _ others) in *. assert (Hw := entry_nonneg W a b W_stochastic).
    set (own := sum (words _ n) (fun y => Qmin (P (b :: y)) _)).
    destruct (add_outcome_cases (entry W a b) (q b) (hint a b) l) as [-> | (o & -> & Hp & HL)].
    - enough (0 <= own) by lra. apply sum_nonneg. intros y _. rewrite HP.
      apply Q.min_glb; apply Qmult_le_0_compat; auto using q_word_nonneg, Qlt_le_weak.
    - rewrite sum_insert. apply Qplus_le_compat; [| exact IH].
      eapply Qle_trans; [apply Qmult_le_l, (Hf b); auto with positive |].
      unfold score. rewrite <- sum_scale. apply sum_le. intros y _. rewrite HP. cbn [q_word].
      assert (Hpositive := probability_positive o). apply Q.min_glb.
      + rewrite <- Hp. apply Qmult_le_l, Q.le_min_l. easy.
      + eapply Qle_trans; [apply Qmult_le_l, Q.le_min_r; easy |].
        apply Qle_lteq. right. rewrite HL, Hp. field. lra.
  Qed.

  Lemma chance_nonneg x : forall y, 0 <= chance W x y.
  Proof.
    induction x; intros [| b y]; try easy. apply Qmult_le_0_compat; auto using entry_nonneg.
  Qed.

  Theorem word_score x : means (map letter_of x) capped <<= score (length x) (chance W x).
  Proof.
    induction x as [| a x IH]; [now apply empty_word_score |].
    apply (longer_word_score _ a _ (fun _ => chance W x)); auto using chance_nonneg.
  Qed.
End Scores.
