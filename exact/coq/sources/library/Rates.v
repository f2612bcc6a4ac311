(* Claims about log2 M and ln M, from claims about M. *)
Require Import QArith Lqa.
Require Import Statement Logarithms Sums Lines Rounding.

Lemma power_rises x y k : 0 <= x <= y -> x ^ Zpos k <= y ^ Zpos k.
Proof.
  intros H. enough (0 <= x ^ Zpos k <= y ^ Zpos k) by easy.
  assert (Hproduct : forall a b c d, 0 <= a <= b -> 0 <= c <= d -> 0 <= a * c <= b * d)
    by (intros; nra).
  simpl. unfold Qpower_positive. induction k; simpl; auto.
Qed.

Lemma power_reflects x y k : 0 <= y -> x ^ Zpos k <= y ^ Zpos k -> x <= y.
Proof.
  intros Hy Hpowers. apply Qnot_lt_le. intros Hlarger.
  enough (0 <= y ^ Zpos k < x ^ Zpos k) by lra.
  assert (Hproduct : forall a b c d, 0 <= a < b -> 0 <= c < d -> 0 <= a * c < b * d)
    by (intros; nra).
  clear Hpowers. simpl. unfold Qpower_positive. induction k; simpl; auto.
Qed.

(* Each claim comes from the line through a plain bound, M <= size or M >= size. *)
Section Claims.
  Variables (size : Q) (bits : positive) (known : Q -> Q -> Prop) (x : Q).

  (* With k = 2^bits, (1 + x / k)^k is near enough to e^x. *)
  Let k := (2 ^ bits)%positive.
  Let base := 1 + x / inject_Z (Zpos k).
  Let kept := (2 * Zpos bits)%Z.

  Lemma log2_size_claim allowed :
    powers_ordered kept size (Zpos (Qden x)) 2 (Qnum x) = true ->
    implies known (fun M error => error <= allowed -> M <= size) ->
    implies known (fun M error => error <= allowed -> log2_at_most M x).
  Proof.
    intros Hsize%powers_ordered_ok Hclaim M error HM Hknown Herror.
    eapply Qle_trans; [apply power_rises | exact Hsize].
    split; [now apply Qlt_le_weak, rational_positive | now apply (Hclaim M error)].
  Qed.

  Lemma ln_size_claim allowed :
    powers_ordered kept size 1 base (Zpos k) = true ->
    implies known (fun M error => error <= allowed -> M <= size) ->
    implies known (fun M error => error <= allowed -> ln_at_most M x).
  Proof.
    intros Hsize%powers_ordered_ok Hclaim M error HM Hknown Herror.
    exists k. eapply Qle_trans; [now apply (Hclaim M error) | exact Hsize].
  Qed.

  Lemma log2_error_claim least :
    powers_ordered kept size (Zpos (Qden x)) 2 (Qnum x) = true ->
    implies known (fun M error => M >= size -> error >= least) ->
    implies known (fun M error => log2_at_least M x -> error >= least).
  Proof.
    intros Hsize%powers_ordered_ok Hclaim M error HM Hknown Hlog. apply (Hclaim M error HM Hknown).
    apply (power_reflects _ _ (Qden x)); [now apply Qlt_le_weak, rational_positive |].
    eapply Qle_trans; [exact Hsize | exact Hlog].
  Qed.

  Lemma ln_error_claim least :
    powers_ordered kept size 1 base (Zpos k) = true ->
    implies known (fun M error => M >= size -> error >= least) ->
    implies known (fun M error => ln_at_least M x -> error >= least).
  Proof.
    intros Hsize%powers_ordered_ok Hclaim M error HM Hknown Hlog. apply (Hclaim M error HM Hknown).
    eapply Qle_trans; [exact Hsize | apply Hlog].
  Qed.
End Claims.
