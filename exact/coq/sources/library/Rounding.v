(* Some powers are far too long to write down. We bound them from above by short numbers m 2^e. *)
Require Import QArith Qpower Qround Lia Lqa.
Require Import Lines.

Definition short := (Z * Z)%type.
Definition meaning (s : short) : Q := inject_Z (fst s) * 2 ^ snd s.

Lemma two_to_positive e : 0 < 2 ^ e.
Proof. now apply Qpower_0_lt. Qed.

Lemma two_to_sum d e : 2 ^ (d + e) == 2 ^ d * 2 ^ e.
Proof. now apply Qpower_plus. Qed.

Section Rounding.
  Variable bits : Z. (* how many to keep *)

  Definition round_up (s : short) : short :=
    let dropped := Z.max 0 (Z.log2 (fst s) - bits) in
    (- Z.shiftr (- fst s) dropped, dropped + snd s)%Z.

  Lemma round_up_ok s : meaning s <= meaning (round_up s).
  Proof.
    unfold meaning, round_up. set (dropped := Z.max _ _). cbn [fst snd].
    rewrite two_to_sum, Qmult_assoc. apply Qmult_le_r; [apply two_to_positive |].
    rewrite <- (Zpower_Qpower 2), <- inject_Z_mult, <- Zle_Qle, Z.shiftr_div_pow2 by lia.
    generalize (Z.mul_div_le (- fst s) (2 ^ dropped)). lia.
  Qed.

  Definition shorten (x : Q) : short :=
    let e := (Z.log2 (Qnum x) - Z.log2 (Zpos (Qden x)) - bits)%Z in (Qceiling (x / 2 ^ e), e).

  Definition covers (s : short) (x : Q) : Prop := 0 <= x <= meaning s.

  Lemma shorten_ok x : 0 <= x -> covers (shorten x) x.
  Proof.
    split; [easy |]. unfold meaning, shorten. set (e := (_ - bits)%Z). cbn [fst snd].
    assert (He := two_to_positive e). assert (x == x / 2 ^ e * 2 ^ e) by (field; lra).
    generalize (Qle_ceiling (x / 2 ^ e)). nra.
  Qed.

  Definition product (s t : short) : short := round_up (fst s * fst t, snd s + snd t)%Z.

  Lemma product_ok s t x y : covers s x -> covers t y -> covers (product s t) (x * y).
  Proof.
    intros [Hx Hs] [Hy Ht]. split; [nra |]. eapply Qle_trans; [| apply round_up_ok].
    apply Qle_trans with (meaning s * meaning t); [nra |].
    unfold meaning. cbn [fst snd]. rewrite inject_Z_mult, two_to_sum. lra.
  Qed.

  Definition raise (x : Q) (k : Z) : short :=
    match k with Zpos k => pow_pos product (shorten x) k | _ => (1, 0)%Z end.

  Lemma raise_ok x k : 0 <= x -> (0 <= k)%Z -> covers (raise x k) (x ^ k).
  Proof.
    intros Hx%shorten_ok Hk. destruct k as [| k |]; [now split | clear Hk | lia].
    simpl. unfold Qpower_positive. induction k; simpl; auto using product_ok.
  Qed.

  (* A rational that is a little over x^k, for k of either sign. *)
  Definition over_power (x : Q) (k : Z) : Q :=
    meaning (if (k <? 0)%Z then raise (/ x) (- k) else raise x k).

  Lemma over_power_ok x k : 0 < x -> x ^ k <= over_power x k.
  Proof.
    intros Hx. unfold over_power. destruct (Z.ltb_spec k 0).
    - rewrite <- (Z.opp_involutive k) at 1. rewrite Qpower_opp, <- Qinv_power.
      apply raise_ok; [apply Qinv_le_0_compat; lra | lia].
    - apply raise_ok; [lra | lia].
  Qed.

  (* Is x^p <= y^q? We test that x^p (1/y)^q <= 1, so that all rounding goes one way. *)
  Definition powers_ordered (x : Q) (p : Z) (y : Q) (q : Z) : bool :=
    let ratio := product (raise x p) (raise (/ y) q) in
    Qle_bool 0 x && Qlt_bool 0 y && (0 <=? p)%Z && (0 <=? q)%Z
    && (Z.log2_up (fst ratio) + snd ratio <=? 0)%Z.

  Lemma under_one s : (Z.log2_up (fst s) + snd s <= 0)%Z -> meaning s <= 1.
  Proof.
    destruct s as [m e]. unfold meaning. cbn [fst snd]. intros H.
    assert (Hlog := Z.log2_up_nonneg m).
    assert (Hm : (m <= 2 ^ (- e))%Z).
    { destruct (Z_lt_le_dec 0 m); [apply Z.log2_up_le_pow2 |]; lia. }
    rewrite Zle_Qle, Zpower_Qpower in Hm by lia. change (inject_Z 2) with 2 in Hm.
    assert (2 ^ (- e) * 2 ^ e == 1) by now rewrite <- two_to_sum, Z.add_opp_diag_l.
    generalize (two_to_positive e). nra.
  Qed.

  Lemma powers_ordered_ok x p y q : powers_ordered x p y q = true -> x ^ p <= y ^ q.
  Proof.
    intros [[[Hsigns Hp%Z.leb_le]%andb_prop Hq%Z.leb_le]%andb_prop Hone%Z.leb_le]%andb_prop.
    read_tests. apply under_one in Hone.
    assert (Hy : 0 < y ^ q) by now apply Qpower_0_lt.
    assert (Hratio : covers (product (raise x p) (raise (/ y) q)) (x ^ p * (/ y) ^ q)).
    { apply product_ok; apply raise_ok; try easy. apply Qinv_le_0_compat. lra. }
    destruct Hratio as [_ Hratio]. rewrite Qinv_power in Hratio.
    assert (x ^ p == x ^ p * / y ^ q * y ^ q) by (field; lra). nra.
  Qed.
End Rounding.
