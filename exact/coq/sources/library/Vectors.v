(* A vector gives masses to consecutive whole numbers, which are called points.
   We judge a vector only by its integrals: sums of mass times g (point).
   Every operation here may lose mass by rounding, but never gains any. *)
Require Import List ZArith QArith Qround Lia Lqa.
Require Import Arithmetic.
Import ListNotations.

Section Vectors.
  (* A mass is kept as a whole number of parts, and 1 has [parts] of them. *)
  Context {A : arithmetic}.
  Variable parts : positive.
  Notation U := (whole (Npos parts)).
  Notation nonneg g := (forall point : Z, 0 <= g point).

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

  Fixpoint weigh (masses : list (number A)) (first : Z) (g : Z -> Q) : Q :=
    match masses with [] => 0 | w :: later => mass w * g first + weigh later (first + 1) g end.

  Record vector := Vector { first : Z; masses : list (number A) }.
  Definition integral (v : vector) : (Z -> Q) -> Q := weigh (masses v) (first v).
  Definition empty : vector := Vector 0 [].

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

  (* Dropping zeros at both ends, and adding some in front. *)

  Definition zero : number A := of_N 0.
  Definition is_zero (w : number A) : bool := at_most w zero.

  Lemma zero_ok : mass zero == 0.
  Proof. apply mass_zero, value_of_N. Qed.

  Lemma is_zero_ok w : is_zero w = true -> mass w == 0.
  Proof.
    unfold is_zero, zero. autorewrite with value. intros H%N.leb_le. apply mass_zero. lia.
  Qed.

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
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [without_last_zeros weigh]. rewrite <- IH.
    destruct (without_last_zeros ws); [| easy]. destruct (is_zero w) eqn:Hw; [| easy].
    rewrite (is_zero_ok w Hw). simpl. ring.
  Qed.

  Lemma trimmed_ok ws g : forall s, integral (trimmed s ws) g == weigh ws s g.
  Proof.
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [trimmed]. destruct (is_zero w) eqn:Hw.
    - cbn [weigh]. rewrite IH, (is_zero_ok w Hw). ring.
    - apply without_last_zeros_ok.
  Qed.

  Definition from_point (s : Z) (v : vector) : list (number A) :=
    repeat zero (Z.to_nat (first v - s)) ++ masses v.

  Lemma from_point_ok s v g : (s <= first v)%Z -> weigh (from_point s v) s g == integral v g.
  Proof.
    intros Hs. unfold from_point, integral. remember (Z.to_nat _) as gap eqn:Hgap.
    replace (first v) with (s + Z.of_nat gap)%Z by lia. clear. revert s.
    induction gap as [| gap IH]; intros s; cbn [repeat app weigh].
    - now rewrite Z.add_0_r.
    - rewrite IH, zero_ok. replace (s + 1 + Z.of_nat gap)%Z with (s + Z.of_nat (S gap))%Z by lia. ring.
  Qed.

  (* Sums and convolutions. *)

  Fixpoint add_multiple (c : number A) (xs ys : list (number A)) : list (number A) :=
    match xs, ys with
    | [], _ => ys
    | x :: xs', [] => times c x :: add_multiple c xs' []
    | x :: xs', y :: ys' => plus (times c x) y :: add_multiple c xs' ys'
    end.

  Lemma add_multiple_ok c g xs : forall ys s,
    weigh (add_multiple c xs ys) s g == whole (value c) * weigh xs s g + weigh ys s g.
  Proof.
    induction xs as [| x xs IH]; intros [| y ys] s; cbn [add_multiple weigh];
      rewrite ?IH, ?mass_plus, ?mass_times; cbn [weigh]; ring.
  Qed.

  Definition added (a b : vector) : vector :=
    let s := Z.min (first a) (first b) in
    trimmed s (add_multiple (of_N 1) (from_point s a) (from_point s b)).

  Lemma added_ok a b g : integral (added a b) g == integral a g + integral b g.
  Proof.
    unfold added. rewrite trimmed_ok, add_multiple_ok, value_of_N, !from_point_ok by lia.
    now rewrite Qmult_1_l.
  Qed.

  (* Long multiplication. It is quickest if the first list is the one with many zeros. *)
  Fixpoint multiplied (xs ys : list (number A)) : list (number A) :=
    match xs with
    | [] => []
    | x :: xs' =>
        let shifted := zero :: multiplied xs' ys in
        if is_zero x then shifted else add_multiple x ys shifted
    end.

  Lemma multiplied_ok ys t g xs : forall s,
    weigh (multiplied xs ys) (s + t) g
    == U * weigh xs s (fun i => weigh ys t (fun j => g (i + j)%Z)).
  Proof.
    induction xs as [| x xs IH]; intros s; cbn [multiplied weigh]; [ring |].
    destruct (is_zero x) eqn:Hx; [rewrite (is_zero_ok x Hx) | rewrite add_multiple_ok];
      cbn [weigh]; rewrite Z.add_shuffle0, IH, zero_ok, ?weigh_shift, ?mass_in_parts; ring.
  Qed.

  (* A product of two masses has too many parts, by the factor [parts]. *)
  Definition rescaled (s : Z) (ws : list (number A)) : vector :=
    let unit := of_N (Npos parts) in trimmed s (map (fun w => quotient w unit) ws).

  Lemma rescaled_ok s ws g : nonneg g -> U * integral (rescaled s ws) g <= weigh ws s g.
  Proof.
    intros Hg. unfold rescaled. rewrite trimmed_ok. revert s.
    induction ws as [| w ws IH]; intros s; cbn [map weigh]; [lra |].
    assert (Hw := mass_quotient w (of_N (Npos parts))). rewrite value_of_N in Hw.
    generalize (IH (s + 1)%Z) (Hg s). nra.
  Qed.

  Definition convolved (a b : vector) : vector :=
    rescaled (first a + first b) (multiplied (masses a) (masses b)).

  Lemma convolved_ok a b g : nonneg g ->
    integral (convolved a b) g <= integral a (fun i => integral b (fun j => g (i + j)%Z)).
  Proof.
    intros Hg. apply (Qmult_le_l _ _ U unit_positive).
    eapply Qle_trans; [now apply rescaled_ok |]. rewrite multiplied_ok. apply Qle_refl.
  Qed.

  (* Keeping the even points: point 2j becomes point j. *)

  Fixpoint alternate (keep : bool) (ws : list (number A)) : list (number A) :=
    match ws with
    | [] => []
    | w :: later => if keep then w :: alternate false later else alternate true later
    end.

  Definition halved (v : vector) : vector :=
    Vector ((first v + 1) / 2) (alternate (Z.even (first v)) (masses v)).

  Lemma halved_ok v g :
    integral (halved v) g == integral v (fun i => if Z.even i then g (i / 2)%Z else 0).
  Proof.
    destruct v as [s ws]. unfold integral, halved. cbn [first masses]. revert s.
    induction ws as [| w ws IH]; intros s; [easy |]. cbn [alternate weigh]. rewrite <- IH.
    rewrite Z.even_add. assert (Hparity := Zmod_even s). destruct (Z.even s); cbn [weigh Z.even Bool.eqb].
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
    induction ws as [| w ws IH]; intros s; [apply zero_ok |]. cbn [total_up_to weigh].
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
    weigh (taken :: result) s (up_to point) <= mass spare * up_to point s + weigh ws s (up_to point).
  Proof.
    intros Htaken. rewrite (mass_minus _ _ Htaken). apply mass_le in Htaken.
    rewrite mass_plus in *. generalize (up_to_falls point s) zero_ok.
    destruct ws; cbn [hd tl weigh] in *; nra.
  Qed.

  Lemma common_ok point points : forall spare_x spare_y xs ys s,
    let result := weigh (common points spare_x spare_y xs ys) s (up_to point) in
    result <= mass spare_x * up_to point s + weigh xs s (up_to point) /\
    result <= mass spare_y * up_to point s + weigh ys s (up_to point).
  Proof.
    induction points as [| fewer IH]; intros spare_x spare_y xs ys s; cbn [common].
    - assert (Hup := up_to_nonneg point). cbn [weigh].
      generalize (mass_nonneg spare_x) (mass_nonneg spare_y) (Hup s).
      generalize (weigh_nonneg xs _ Hup s) (weigh_nonneg ys _ Hup s). nra.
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
