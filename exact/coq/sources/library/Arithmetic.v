(* The checks compute with whole numbers, through this interface. So one proof serves both
   [plain], which is below and needs no axiom, and the faster arithmetic of Fast.v. *)
Require Import QArith Lia.

Record arithmetic := {
  number : Type;
  value : number -> N;
  of_N : N -> number;
  plus : number -> number -> number;
  minus : number -> number -> number; (* 0 if the second is larger *)
  times : number -> number -> number;
  quotient : number -> number -> number;
  at_most : number -> number -> bool;
  value_of_N : forall k, value (of_N k) = k;
  value_plus : forall x y, value (plus x y) = (value x + value y)%N;
  value_minus : forall x y, value (minus x y) = (value x - value y)%N;
  value_times : forall x y, value (times x y) = (value x * value y)%N;
  value_quotient : forall x y, value (quotient x y) = (value x / value y)%N;
  value_at_most : forall x y, at_most x y = (value x <=? value y)%N;
}.
Arguments value {_}.
Arguments of_N {_}.
Arguments plus {_}.
Arguments minus {_}.
Arguments times {_}.
Arguments quotient {_}.
Arguments at_most {_}.
#[global] Hint Rewrite value_of_N value_plus value_minus value_times : value.
#[global] Hint Rewrite value_quotient value_at_most : value.

(* Coq's own binary numbers. *)
Definition plain : arithmetic.
Proof.
  now refine {| value k := k; of_N k := k; plus := N.add; minus := N.sub; times := N.mul;
                quotient := N.div; at_most := N.leb |}.
Defined.

Section Derived.
  Context {A : arithmetic}.

  Definition least (x y : number A) : number A := if at_most x y then x else y.

  Lemma value_least x y : value (least x y) = N.min (value x) (value y).
  Proof. unfold least. rewrite value_at_most. destruct (N.leb_spec (value x) (value y)); lia. Qed.

  Fixpoint by_squaring (x : number A) (k : positive) : number A :=
    match k with
    | xH => x
    | xO half => let root := by_squaring x half in times root root
    | xI half => let root := by_squaring x half in times x (times root root)
    end.

  Definition power (x : number A) (k : N) : number A :=
    match k with N0 => of_N 1 | Npos k => by_squaring x k end.

  Lemma value_power x k : value (power x k) = (value x ^ k)%N.
  Proof.
    destruct k as [| k]; [apply value_of_N |]. cbn [power].
    induction k as [k IH | k IH |]; cbn [by_squaring]; rewrite ?value_times, ?IH.
    - rewrite <- N.pow_add_r, <- N.pow_succ_r'. f_equal. lia.
    - rewrite <- N.pow_add_r. f_equal. lia.
    - now rewrite N.pow_1_r.
  Qed.
End Derived.
#[global] Hint Rewrite @value_least @value_power : value.

(* A whole number as a rational. *)
Definition whole (k : N) : Q := inject_Z (Z.of_N k).

Lemma whole_plus j k : whole (j + k) == whole j + whole k.
Proof. unfold whole. now rewrite N2Z.inj_add, inject_Z_plus. Qed.

Lemma whole_times j k : whole (j * k) == whole j * whole k.
Proof. unfold whole. now rewrite N2Z.inj_mul, inject_Z_mult. Qed.

Lemma whole_le j k : (j <= k)%N <-> whole j <= whole k.
Proof. unfold whole. rewrite <- Zle_Qle. lia. Qed.

Lemma whole_nonneg k : 0 <= whole k.
Proof. apply (whole_le 0). lia. Qed.

Lemma whole_positive k : (0 < k)%N -> 0 < whole k.
Proof. unfold Qlt; simpl; lia. Qed.

(* Compare a rational with top / bottom, leaving the long products to the arithmetic. *)
Section Ratios.
  Context {A : arithmetic}.

  Definition under_ratio (q : Q) (bottom : number A) : number A -> bool :=
    let needed := times (of_N (Z.to_N (Qnum q))) bottom in
    let unit := of_N (Npos (Qden q)) in
    fun top => at_most needed (times top unit).

  Lemma under_ratio_ok q bottom top :
    under_ratio q bottom top = true -> q * whole (value bottom) <= whole (value top).
  Proof. unfold under_ratio, Qle. autorewrite with value. intros H%N.leb_le. simpl. nia. Qed.

  Definition over_ratio (q : Q) (bottom top : number A) : bool :=
    (0 <=? Qnum q)%Z
    && at_most (times top (of_N (Npos (Qden q)))) (times (of_N (Z.to_N (Qnum q))) bottom).

  Lemma over_ratio_ok q bottom top :
    over_ratio q bottom top = true -> whole (value top) <= q * whole (value bottom).
  Proof.
    unfold over_ratio, Qle. autorewrite with value.
    intros [Hsign%Z.leb_le H%N.leb_le]%andb_prop. simpl. nia.
  Qed.
End Ratios.
