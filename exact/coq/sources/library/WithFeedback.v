(* The product converse for codes with feedback. An adversary picks every letter on its own,
   and may pick anew for each u. That is all that a sender could do with the earlier outputs. *)
Require Import List ZArith QArith Qminmax Lia Lqa.
Require Import Statement Feedback Sums Lines Arithmetic.
Require Import Concave Vectors Lattices Shares Scores Product.
Import ListNotations.

Lemma weaken {W n known wanted} :
  every_feedback_code W n known -> implies known wanted -> every_feedback_code W n wanted.
Proof. intros [HW Hknown] Himplies. split; auto. Qed.

(* An ordinary code is a code that ignores its feedback. *)

Lemma ignoring_feedback W x : forall y, length y = length x ->
  feedback_chance W (fun seen => nth (length seen) x O) y = chance W x y.
Proof. induction x as [| a x IH]; intros [| b y] Hlength; try easy. simpl. f_equal. auto. Qed.

Theorem ordinary_codes_too W n claim : every_feedback_code W n claim -> every_code W n claim.
Proof.
  intros [HW Hclaim]. split; [easy |]. intros M encode decode HM Hcode.
  set (ignoring := fun m (seen : word) => nth (length seen) (encode m) O).
  replace (average_error W n M encode decode) with (feedback_error W n M ignoring decode).
  - apply Hclaim; [easy |]. intros m seen [_ Hx]%Hcode%in_words. unfold ignoring.
    destruct (nth_in_or_default (length seen) (encode m) O) as [Hin%Hx%in_seq | ->]; [lia |].
    destruct HW as [Hsome _]. destruct W; [easy | simpl; lia].
  - unfold feedback_error, average_error. f_equal.
    apply sum_same. intros m Hm%in_seq. apply sum_same. intros y [Hy _]%in_words.
    destruct (proj1 (in_words _ _ _) (Hcode m ltac:(lia))) as [Hx _].
    unfold ignoring. now rewrite ignoring_feedback by congruence.
Qed.

(* The least mean over the letters [first :: others], and that taken n times. *)

Fixpoint least_mean (first : letter) (others : list letter) (f : Q -> Q) (u : Q) : Q :=
  match others with
  | [] => mean first f u
  | l :: rest => Qmin (mean l f u) (least_mean first rest f u)
  end.

Fixpoint adversary (first : letter) (others : list letter) (n : nat) : Q -> Q :=
  match n with O => capped | S fewer => least_mean first others (adversary first others fewer) end.

Lemma least_mean_le first others f u l :
  In l (first :: others) -> least_mean first others f u <= mean l f u.
Proof.
  induction others as [| k others IH]; simpl.
  - intros [<- | []]. apply Qle_refl.
  - rewrite Q.min_le_iff. simpl in IH. intros [Hl | [<- | Hl]]; auto using Qle_refl.
Qed.

Lemma least_mean_ge first others f u bound :
  (forall l, In l (first :: others) -> bound <= mean l f u) -> bound <= least_mean first others f u.
Proof.
  induction others as [| k others IH]; simpl in *; intros H; [auto |].
  apply Q.min_glb; [auto |]. apply IH. intros l [Hl | Hl]; auto.
Qed.

Lemma concave_adversary first others n : concave (adversary first others n).
Proof.
  induction n as [| n IH]; [apply concave_capped |]. cbn [adversary].
  revert IH. generalize (adversary first others n). intros f Hf.
  induction others as [| l others IH]; [now apply concave_mean |].
  apply (concave_min (mean l f)); auto using concave_mean.
Qed.

(* With just one letter the adversary has no choice. *)
Lemma no_choice l n : means (repeat l n) capped <<= adversary l [] n.
Proof. induction n; [intros; apply Qle_refl | now apply mean_le]. Qed.

Lemma feedback_chance_nonneg W y : stochastic W -> forall send, 0 <= feedback_chance W send y.
Proof.
  intros HW. induction y; intros send; [easy |]. apply Qmult_le_0_compat; auto using entry_nonneg.
Qed.

Theorem strategy_score W q hint first others :
  stochastic W -> (forall b, 0 <= q b) ->
  (forall a, (a < inputs W)%nat -> In (letter_of W q hint a) (first :: others)) ->
  forall n send, (forall seen, (send seen < inputs W)%nat) ->
  adversary first others n <<= score W q n (feedback_chance W send).
Proof.
  intros HW Hq Hletters. induction n as [| n IH]; intros send Hsend; [now apply empty_word_score |].
  intros u Hu. eapply Qle_trans; [apply least_mean_le, Hletters, (Hsend []) |].
  apply (longer_word_score W q hint HW Hq n (send []) _
           (fun b => feedback_chance W (fun seen => send (b :: seen))));
    auto using feedback_chance_nonneg.
Qed.

Section Check.
  Variables (A : arithmetic) (W : channel) (n : nat) (h : hints).

  Definition adversary_vector (lat : lattice) (first : letter) (others : list letter) : vector A :=
    match others with
    | [] => fill lat [first] n (start_vector lat)
    | _ => let tables := map (blocks_of lat 0) (first :: others) in
           Nat.iter n (worst lat tables 0) (start_vector lat)
    end.

  Lemma adversary_vector_ok lat first others : 1 < ratio lat ->
    below (parts lat) (coarse_ratio lat) (adversary_vector lat first others)
          (adversary first others n).
  Proof.
    intros Hratio. unfold adversary_vector. destruct others as [| second others].
    - eapply below_le; [now apply coarse_ratio_positive | apply no_choice |].
      rewrite <- (repeat_length first n) at 1.
      apply fill_ok; auto using concave_capped, start_vector_ok. intros l ->%repeat_spec. now left.
    - induction n as [| fewer IH]; [now apply start_vector_ok |].
      intros i. apply least_mean_ge. intros l Hl.
      apply (worst_ok lat Hratio 0 0 _ _ l _ (concave_adversary _ _ fewer) IH Hl).
  Qed.

  (* The first cell must hold every strategy, so its demands are not read. *)
  Definition scores_pass (a : Q) : bool :=
    match cells h with
    | [] => false
    | c :: _ =>
        match nodup same_letter (map (letters W c) (seq 0 (inputs W))) with
        | [] => false
        | first :: others => reaches a c (adversary_vector (lattice_of c) first others)
        end
    end.

  Definition check (a b : Q) : bool :=
    witness_passes W (cells h) b && (if Qle_bool a 0 then true else scores_pass a).

  Lemma scores_pass_ok a send :
    stochastic W -> (forall c, In c (cells h) -> sound_cell W c) ->
    scores_pass a = true -> (forall seen, (send seen < inputs W)%nat) ->
    exists c, In c (cells h) /\ a <= score W (output_at c) n (feedback_chance W send) (gamma c).
  Proof.
    unfold scores_pass. intros HW Hsound Hpass Hsend. destruct (cells h) as [| c ?]; [easy |].
    destruct (nodup _ _) as [| first others] eqn:Hletters; [easy |].
    exists c. split; [now left |]. assert (Hc := Hsound c (or_introl eq_refl)).
    eapply Qle_trans; [eapply reaches_ok; [exact Hpass | apply adversary_vector_ok, Hc] |].
    eapply strategy_score; [easy | apply Hc | | easy | now apply (gamma_positive W)].
    intros letter Hletter. rewrite <- Hletters. apply nodup_In, (in_map (letters W c)), in_seq. lia.
  Qed.

  Theorem sound a b : check a b = true -> every_feedback_code W n (above a b).
  Proof.
    intros [(HW & Hsound & Hsum)%witness_passes_ok Hscores]%andb_prop.
    split; [easy |]. intros M encode decode HM Hcode.
    apply (line_from_cells W n (cells h) M (fun m => feedback_chance W (encode m)));
      auto using feedback_chance_nonneg.
    intros m Hm. destruct (Qle_bool a 0) eqn:Ha.
    - left. now apply Qle_bool_iff.
    - right. apply scores_pass_ok; auto.
  Qed.
End Check.
