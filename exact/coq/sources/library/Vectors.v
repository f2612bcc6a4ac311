(* A vector is a list of masses, with the point at which it starts. Its integral of g is
   the sum of mass times g (point).
   Every operation here may lose mass by rounding, but never gains any. *)
Require Import List ZArith QArith Lia Lqa.
Require Import Arithmetic Masses Multiplication.
Import ListNotations.

Section Vectors.
  Context {A : arithmetic}.
  Variable parts : positive.
  Notation U := (whole (Npos parts)).
  Notation mass := (@mass A parts).
  Notation weigh := (@weigh A parts).

  Record vector := Vector { first : Z; masses : list (number A) }.
  Definition integral (v : vector) : (Z -> Q) -> Q := weigh (masses v) (first v).
  Definition empty : vector := Vector 0 [].

  (* Dropping zeros at both ends, and adding some in front. *)

  Fixpoint without_last_zeros (ws : list (number A)) : list (number A) :=
    match ws with
    | [] => []
    | w :: later =>
        match without_last_zeros later with
        | [] => if is_zero w then [] else [w]
        | kept => w :: kept
        end
    end.

  Fixpoint trimmed (s : Z) (ws : list (number A)) : vector :=
    match ws with
    | [] => empty
    | w :: later => if is_zero w then trimmed (s + 1) later else Vector s (without_last_zeros ws)
    end.

  Lemma without_last_zeros_ok ws g : forall s, weigh (without_last_zeros ws) s g == weigh ws s g.
  Proof.
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [without_last_zeros Masses.weigh].
    rewrite <- IH.
    destruct (without_last_zeros ws); [| easy]. destruct (is_zero w) eqn:Hw; [| easy].
    rewrite (is_zero_ok _ w Hw). simpl. ring.
  Qed.

  Lemma trimmed_ok ws g : forall s, integral (trimmed s ws) g == weigh ws s g.
  Proof.
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [trimmed]. destruct (is_zero w) eqn:Hw.
    - cbn [Masses.weigh]. rewrite IH, (is_zero_ok _ w Hw). ring.
    - apply without_last_zeros_ok.
  Qed.

  Definition from_point (s : Z) (v : vector) : list (number A) :=
    repeat zero (Z.to_nat (first v - s)) ++ masses v.

  Lemma from_point_ok s v g : (s <= first v)%Z -> weigh (from_point s v) s g == integral v g.
  Proof.
    intros Hs. unfold from_point, integral. remember (Z.to_nat _) as gap eqn:Hgap.
    replace (first v) with (s + Z.of_nat gap)%Z by lia. clear. revert s.
    induction gap as [| gap IH]; intros s; cbn [repeat app Masses.weigh].
    - now rewrite Z.add_0_r.
    - rewrite IH, zero_ok. replace (s + 1 + Z.of_nat gap)%Z with (s + Z.of_nat (S gap))%Z by lia.
      ring.
  Qed.

  (* Sums and convolutions. *)

  Definition added (a b : vector) : vector :=
    let s := Z.min (first a) (first b) in
    trimmed s (sums (from_point s a) (from_point s b)).

  Lemma added_ok a b g : integral (added a b) g == integral a g + integral b g.
  Proof. unfold added. now rewrite trimmed_ok, sums_ok, !from_point_ok by lia. Qed.

  (* A product of two masses has too many parts, by the factor [parts]. *)
  Definition rescaled (s : Z) (ws : list (number A)) : vector :=
    let unit := of_N (Npos parts) in trimmed s (map (fun w => quotient w unit) ws).

  Lemma rescaled_ok s ws g : nonneg g -> U * integral (rescaled s ws) g <= weigh ws s g.
  Proof.
    intros Hg. unfold rescaled. rewrite trimmed_ok. revert s.
    induction ws as [| w ws IH]; intros s; cbn [map Masses.weigh]; [lra |].
    assert (Hw := mass_quotient parts w (of_N (Npos parts))). rewrite value_of_N in Hw.
    generalize (IH (s + 1)%Z) (Hg s). nra.
  Qed.

  (* Twenty levels of Karatsuba's method are enough for millions of points. *)
  Definition convolved (a b : vector) : vector :=
    rescaled (first a + first b) (karatsuba 20 (masses a) (masses b)).

  Lemma convolved_ok a b g : nonneg g ->
    integral (convolved a b) g <= integral a (fun i => integral b (fun j => g (i + j)%Z)).
  Proof.
    intros Hg. apply (Qmult_le_l _ _ U (unit_positive parts)).
    eapply Qle_trans; [now apply rescaled_ok |]. rewrite karatsuba_ok. apply Qle_refl.
  Qed.

  (* Keeping the even points: point 2j becomes point j. *)

  Definition halved (v : vector) : vector :=
    Vector ((first v + 1) / 2) (alternate (Z.even (first v)) (masses v)).

  Lemma halved_ok v g :
    integral (halved v) g == integral v (fun i => if Z.even i then g (i / 2)%Z else 0).
  Proof.
    destruct v as [s ws]. unfold integral, halved. cbn [first masses]. revert s.
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [alternate Masses.weigh]. rewrite <- IH.
    rewrite Z.even_add. assert (Hparity := Zmod_even s).
    destruct (Z.even s); cbn [Masses.weigh Z.even Bool.eqb].
    - replace ((s + 1) / 2)%Z with (s / 2)%Z by (Z.div_mod_to_equations; lia).
      now replace ((s + 1 + 1) / 2)%Z with (s / 2 + 1)%Z by (Z.div_mod_to_equations; lia).
    - replace ((s + 1 + 1) / 2)%Z with ((s + 1) / 2)%Z by (Z.div_mod_to_equations; lia). ring.
  Qed.

  (* The "value" of a vector at a point is its mass up to there. *)

  Definition up_to (point i : Z) : Q := if (i <=? point)%Z then 1 else 0.
  Definition value_at (v : vector) (point : Z) : Q := integral v (up_to point).

  Lemma up_to_falls point i : 0 <= up_to point (i + 1) <= up_to point i.
  Proof. unfold up_to. destruct (Z.leb_spec (i + 1) point), (Z.leb_spec i point); easy || lia. Qed.

  Lemma up_to_nonneg point : nonneg (up_to point).
  Proof. intros i. generalize (up_to_falls point i). lra. Qed.

  Fixpoint total_up_to (point s : Z) (ws : list (number A)) : number A :=
    match ws with
    | [] => zero
    | w :: later => plus (if (s <=? point)%Z then w else zero) (total_up_to point (s + 1) later)
    end.

  Definition computed_value (v : vector) (point : Z) : Q :=
    mass (total_up_to point (first v) (masses v)).

  Lemma computed_value_ok v point : computed_value v point == value_at v point.
  Proof.
    destruct v as [s ws]. unfold computed_value, value_at, integral. cbn [first masses]. revert s.
    induction ws as [| w ws IH]; intros s; [apply zero_ok |]. cbn [total_up_to Masses.weigh].
    rewrite mass_plus, IH. unfold up_to at 2. destruct (s <=? point)%Z; rewrite ?zero_ok; ring.
  Qed.

  (* The vector whose value is the lesser of two values. Each point takes as much mass as both
     vectors have to spare, and what is left over is carried on. *)
  Fixpoint common (points : nat) (spare_x spare_y : number A) xs ys : list (number A) :=
    match points with
    | O => []
    | S fewer =>
        let x := plus spare_x (hd zero xs) in
        let y := plus spare_y (hd zero ys) in
        let taken := least x y in
        taken :: common fewer (minus x taken) (minus y taken) (tl xs) (tl ys)
    end.

  Lemma carry_on point s spare ws taken result :
    (value taken <= value (plus spare (hd zero ws)))%N ->
    weigh result (s + 1) (up_to point)
      <= mass (minus (plus spare (hd zero ws)) taken) * up_to point (s + 1)
         + weigh (tl ws) (s + 1) (up_to point) ->
    weigh (taken :: result) s (up_to point)
      <= mass spare * up_to point s + weigh ws s (up_to point).
  Proof.
    intros Htaken. rewrite (mass_minus _ _ _ Htaken). apply (mass_le parts) in Htaken.
    rewrite mass_plus in *. generalize (up_to_falls point s) (@zero_ok A parts).
    destruct ws; cbn [hd tl Masses.weigh] in *; nra.
  Qed.

  Lemma common_ok point points : forall spare_x spare_y xs ys s,
    let result := weigh (common points spare_x spare_y xs ys) s (up_to point) in
    result <= mass spare_x * up_to point s + weigh xs s (up_to point) /\
    result <= mass spare_y * up_to point s + weigh ys s (up_to point).
  Proof.
    induction points as [| fewer IH]; intros spare_x spare_y xs ys s; cbn [common].
    - assert (Hup := up_to_nonneg point). cbn [Masses.weigh].
      generalize (mass_nonneg parts spare_x) (mass_nonneg parts spare_y) (Hup s).
      generalize (weigh_nonneg parts xs _ Hup s) (weigh_nonneg parts ys _ Hup s). nra.
    - split; apply carry_on; try apply IH; rewrite value_least; lia.
  Qed.

  Definition lesser (a b : vector) : vector :=
    let s := Z.min (first a) (first b) in
    let xs := from_point s a in
    let ys := from_point s b in
    trimmed s (common (Nat.max (length xs) (length ys)) zero zero xs ys).

  Lemma lesser_ok a b point :
    value_at (lesser a b) point <= value_at a point /\
    value_at (lesser a b) point <= value_at b point.
  Proof.
    unfold value_at, lesser. set (s := Z.min _ _). set (points := Nat.max _ _).
    generalize (common_ok point points zero zero (from_point s a) (from_point s b) s). cbv zeta.
    rewrite trimmed_ok, !from_point_ok, zero_ok by lia. lra.
  Qed.
End Vectors.
Arguments vector : clear implicits.
