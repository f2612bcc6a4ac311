(* Every converse here is a line: error >= a - b / M. This file gets a line from thresholds,
   and then gets the claims about errors and sizes from a line. *)
Require Import List QArith Qminmax Qround Lia Lqa.
Require Import Statement Sums.

Definition above (a b : Q) : Q -> Q -> Prop := fun M error => error >= a - b / M.

(* An output is decoded to at most one message. *)
Lemma decoded_once decoded z M : 0 <= z ->
  sum (seq 0 M) (fun m => if decoded =? m then z else 0) <= z.
Proof.
  intros Hz. generalize O. induction M as [| M IH]; intros first; simpl; [easy |].
  destruct (Nat.eqb_spec decoded first) as [-> |].
  - rewrite sum_zero; [lra |]. intros m Hm%in_seq. now destruct (Nat.eqb_spec first m); [lia |].
  - specialize (IH (S first)). lra.
Qed.

(* The one-shot converse. [P m y] is the chance of the output y, given the message m.
   Any threshold z(y) >= 0 will do. The "score" of m is the sum over y of min (P m y, z y). *)
Theorem one_shot (ys : list word) M (P : nat -> word -> Q) (z : word -> Q) decode a b :
  (M >= 1)%nat ->
  (forall y, 0 <= z y) ->
  sum ys z <= b ->
  (forall m, (m < M)%nat -> a <= sum ys (fun y => Qmin (P m y) (z y))) ->
  above a b (rational M)
    (sum (seq 0 M) (fun m => sum ys (fun y => if decode y =? m then 0 else P m y)) / rational M).
Proof.
  intros HM%rational_positive Hz Htotal Hscores. set (lost := sum (seq 0 M) _).
  set (scores := sum (seq 0 M) (fun m => sum ys (fun y => Qmin (P m y) (z y)))).
  assert (Hlow : rational M * a <= scores).
  { rewrite <- (seq_length M 0), <- sum_constant. apply sum_le. intros m Hm%in_seq.
    apply Hscores. lia. }
  (* Bound the minimum by z where the decoder is right, and by P where it is wrong. *)
  assert (Hhigh : scores <= lost + sum ys z).
  { unfold scores, lost. rewrite !(sum_swap (seq 0 M)), <- sum_plus. apply sum_le. intros y _.
    eapply Qle_trans; [| apply Qplus_le_r, (decoded_once (decode y) (z y) M), Hz].
    rewrite <- sum_plus. apply sum_le. intros m _.
    generalize (Q.le_min_l (P m y) (z y)) (Q.le_min_r (P m y) (z y)).
    destruct (decode y =? m); lra. }
  apply Qle_shift_div_l; [easy |].
  setoid_replace ((a - b / rational M) * rational M) with (rational M * a - b) by (field; lra).
  lra.
Qed.

(* One claim implies another, for whole numbers of messages. *)
Definition implies (known wanted : Q -> Q -> Prop) : Prop :=
  forall M error, (M >= 1)%nat -> known (rational M) error -> wanted (rational M) error.

Lemma weaken {W n known wanted} :
  every_code W n known -> implies known wanted -> every_code W n wanted.
Proof. intros [HW Hknown] Himplies. split; auto. Qed.

Lemma share_falls b small large : 0 <= b -> 0 < small -> small <= large -> b / large <= b / small.
Proof.
  intros Hb Hsmall Hlarge. apply Qle_shift_div_r; [lra |].
  assert (0 <= b / small) by (apply Qle_shift_div_l; lra).
  assert (b == b / small * small) by (field; lra). nra.
Qed.

Definition Qlt_bool (x y : Q) : bool := negb (Qle_bool y x).

Lemma Qlt_bool_ok x y : Qlt_bool x y = true -> x < y.
Proof.
  intros H. apply Qnot_le_lt. intros E%Qle_bool_iff. unfold Qlt_bool in H. now rewrite E in H.
Qed.

(* Turn tests that came out true into the facts that they test. *)
Ltac read_tests :=
  repeat match goal with
  | H : (_ && _)%bool = true |- _ => apply andb_prop in H as [? ?]
  | H : Qle_bool _ _ = true |- _ => apply Qle_bool_iff in H
  | H : Qlt_bool _ _ = true |- _ => apply Qlt_bool_ok in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_eq in H
  end.

(* Errors: the line rises with M. *)
Lemma error_claim a b size least :
  (Qle_bool 0 b && Qlt_bool 0 size && Qle_bool least (a - b / size))%bool = true ->
  implies (above a b) (fun M error => M >= size -> error >= least).
Proof.
  intros Htests M error _ Hline Hsize. read_tests. unfold above in Hline.
  assert (b / rational M <= b / size) by now apply share_falls. lra.
Qed.

(* Sizes: from the next whole number on, the line is over the allowed error. *)
Lemma size_claim a b allowed size :
  (let next := inject_Z (Qfloor size + 1) in
   Qle_bool 0 b && Qlt_bool 0 next && Qlt_bool allowed (a - b / next))%bool = true ->
  implies (above a b) (fun M error => error <= allowed -> M <= size).
Proof.
  cbv zeta. set (next := inject_Z _). intros Htests M error _ Hline Herror. read_tests.
  destruct (Z_le_gt_dec (Z.of_nat M) (Qfloor size)) as [Hsmall | Hlarge].
  - rewrite Zle_Qle in Hsmall. eapply Qle_trans; [exact Hsmall | apply Qfloor_le].
  - assert (next <= rational M) by (unfold next, rational; rewrite <- Zle_Qle; lia).
    assert (b / rational M <= b / next) by now apply share_falls. unfold above in Hline. lra.
Qed.

(* Curves: any lower line holds too. *)
Lemma line_claim a b a' b' :
  (Qle_bool a' a && Qle_bool b b')%bool = true ->
  implies (above a b) (fun M error => error >= a' - b' / M).
Proof.
  intros Htests M error HM%rational_positive%Qinv_lt_0_compat. read_tests. unfold above, Qdiv. nra.
Qed.

(* Two tactics for Theorems.v. Both prove that a test comes out true, by computing it. *)

(* For a short test. It leaves a goal of any other form alone. *)
Ltac test :=
  lazymatch goal with
  | |- _ = true => (vm_compute; reflexivity) || fail "the certificate does not prove this claim"
  | _ => idtac
  end.

(* For a long test. The tactic computes nothing, so that the work is done only once: by the
   kernel, when it checks the proof at Qed. *)
Ltac let_the_kernel_compute := vm_cast_no_check (eq_refl true).
