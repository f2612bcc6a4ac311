(* A list of masses lies on consecutive whole numbers, which are called points.
   We judge a list only by weighing it: by the sums of mass times g (point), for functions g. *)
Require Import List ZArith QArith Qround Lia Lqa.
Require Import Arithmetic.
Import ListNotations.

Notation nonneg g := (forall point : Z, 0 <= g point).

Section Masses.
  (* A mass is kept as a whole number of parts, and 1 has [parts] of them. *)
  Context {A : arithmetic}.
  Variable parts : positive.
  Notation U := (whole (Npos parts)).

  Definition mass (w : number A) : Q := whole (value w) / U.

  Lemma unit_positive : 0 < U.
  Proof. reflexivity. Qed.

  Lemma mass_nonneg w : 0 <= mass w.
  Proof. apply Qle_shift_div_l; [easy |]. rewrite Qmult_0_l. apply whole_nonneg. Qed.

  Lemma mass_in_parts w : whole (value w) == U * mass w.
  Proof. unfold mass. now field. Qed.

  Lemma mass_zero w : value w = 0%N -> mass w == 0.
  Proof. unfold mass. now intros ->. Qed.

  Lemma mass_le x y : (value x <= value y)%N -> mass x <= mass y.
  Proof. rewrite whole_le, !mass_in_parts. now apply Qmult_le_l. Qed.

  Lemma mass_plus x y : mass (plus x y) == mass x + mass y.
  Proof. unfold mass. rewrite value_plus, whole_plus. now field. Qed.

  Lemma mass_minus x y : (value y <= value x)%N -> mass (minus x y) == mass x - mass y.
  Proof.
    intros H. enough (mass (minus x y) + mass y == mass x) by lra.
    rewrite <- mass_plus. unfold mass. now rewrite value_plus, value_minus, N.sub_add.
  Qed.

  Lemma mass_times x y : mass (times x y) == whole (value x) * mass y.
  Proof. unfold mass. rewrite value_times, whole_times. now field. Qed.

  Lemma mass_quotient x y : whole (value y) * mass (quotient x y) <= mass x.
  Proof.
    rewrite <- mass_times. apply mass_le. autorewrite with value.
    destruct (N.eq_dec (value y) 0) as [-> |]; [lia | now apply N.mul_div_le].
  Qed.

  Definition rounded_down (q : Q) : number A := of_N (Z.to_N (Qfloor (q * U))).

  Lemma rounded_down_ok q : 0 <= q -> mass (rounded_down q) <= q.
  Proof.
    intros Hq. apply Qle_shift_div_r; [easy |]. unfold rounded_down, whole at 1.
    rewrite value_of_N, Z2N.id; [apply Qfloor_le |].
    apply (Qfloor_resp_le 0). now apply Qmult_le_0_compat.
  Qed.

  Definition zero : number A := of_N 0.
  Definition is_zero (w : number A) : bool := at_most w zero.

  Lemma zero_ok : mass zero == 0.
  Proof. apply mass_zero, value_of_N. Qed.

  Lemma is_zero_ok w : is_zero w = true -> mass w == 0.
  Proof.
    unfold is_zero, zero. autorewrite with value. intros H%N.leb_le. apply mass_zero. lia.
  Qed.

  Fixpoint weigh (masses : list (number A)) (first : Z) (g : Z -> Q) : Q :=
    match masses with [] => 0 | w :: later => mass w * g first + weigh later (first + 1) g end.

  Lemma weigh_le ws g h : (forall i, g i <= h i) -> forall s, weigh ws s g <= weigh ws s h.
  Proof.
    intros H. induction ws as [| w ws IH]; intros s; simpl; [lra |].
    generalize (IH (s + 1)%Z) (H s) (mass_nonneg w). nra.
  Qed.

  Lemma weigh_nonneg ws g : nonneg g -> forall s, 0 <= weigh ws s g.
  Proof.
    intros H. induction ws as [| w ws IH]; intros s; simpl; [lra |].
    generalize (IH (s + 1)%Z) (H s) (mass_nonneg w). nra.
  Qed.

  Lemma weigh_shift ws g i : forall s, weigh ws (i + s) g = weigh ws s (fun j => g (i + j)%Z).
  Proof. induction ws as [| w ws IH]; intros s; simpl; now rewrite <- ?IH, ?Z.add_assoc. Qed.

  Lemma weigh_eq ws g h : forall s,
    (forall i, (s <= i)%Z -> g i == h i) -> weigh ws s g == weigh ws s h.
  Proof.
    induction ws as [| w ws IH]; intros s H; simpl; [easy |].
    rewrite H, IH; [easy | | lia]. intros. apply H. lia.
  Qed.

  Lemma weigh_at ws (g : Z -> Q) (p q : Z -> Z) s :
    (forall i, p i = q i) -> weigh ws s (fun i => g (p i)) == weigh ws s (fun i => g (q i)).
  Proof. intros H. apply weigh_eq. intros i _. now rewrite H. Qed.

  Lemma weigh_nothing ws g : forall s, (forall i, (s <= i)%Z -> g i == 0) -> weigh ws s g == 0.
  Proof.
    induction ws as [| w ws IH]; intros s H; simpl; [easy |].
    rewrite H, IH; [ring | | lia]. intros. apply H. lia.
  Qed.

  Lemma weigh_plus ws g h : forall s,
    weigh ws s (fun i => g i + h i) == weigh ws s g + weigh ws s h.
  Proof. induction ws as [| w ws IH]; intros s; simpl; rewrite ?IH; ring. Qed.

  (* An empty list is as good as one that starts with a zero. *)
  Lemma weigh_first_apart ws s g :
    weigh ws s g == mass (hd zero ws) * g s + weigh (tl ws) (s + 1) g.
  Proof. destruct ws; simpl; rewrite ?zero_ok; ring. Qed.
End Masses.
