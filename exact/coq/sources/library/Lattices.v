(* Letters and concave functions as vectors, on a lattice with the ratio r.
   For a letter, point k stands for the factor r^-k. For a function, point i stands for r^i.
   So a convolution takes the mean of a function over a letter. *)
Require Import List ZArith QArith Qpower Qminmax Lia Lqa.
Require Import Statement Sums Lines Rounding Arithmetic Concave Masses Vectors.
Import ListNotations.

#[global] Hint Resolve Qpower_0_lt : positive.

Lemma power_of_sum r i j : 0 < r -> r ^ (i + j) == r ^ i * r ^ j.
Proof. intros Hr. apply Qpower_plus. lra. Qed.

(* The ratio of the lattice that is left when every second point is dropped, so many times. *)
Fixpoint coarsest (r : Q) (doublings : nat) : Q :=
  match doublings with O => r | S fewer => coarsest (r * r) fewer end.

Lemma coarsest_positive doublings : forall r, 0 < r -> 0 < coarsest r doublings.
Proof. induction doublings; simpl; auto with positive. Qed.

(* How many bits to keep of a power of the ratio. *)
Definition power_bits : Z := 100.

Section Lattices.
  Context {A : arithmetic}.
  Variable parts : positive.
  Notation vector := (vector A).
  Notation integral := (integral parts).
  Notation mass := (mass parts).
  Notation rounded_down := (@rounded_down A parts).

  (* The vector v gives no concave function a larger mean than these letters do. *)
  Definition stands_for (r : Q) (v : vector) (letters : list letter) : Prop :=
    forall f u, concave f -> 0 < u -> integral v (fun k => f (u * r ^ (- k))) <= means letters f u.

  Lemma empty_stands_for r letters : stands_for r empty letters.
  Proof. intros f u Hf Hu. now apply concave_nonneg; [apply concave_means |]. Qed.

  (* Spreading: an outcome is shared between the factors r^place and r^(place + 1).
     We test the two conditions of Jensen's inequality, and drop an outcome that fails. *)
  Definition spread_outcome (r : Q) (o : outcome) : vector :=
    let over := over_power power_bits r (place o) in
    let upper_share := Qmin 1 ((factor o / over - 1) / (r - 1)) in
    let upper := rounded_down (probability o * upper_share) in
    let lower := rounded_down (probability o * (1 - upper_share)) in
    if (Qle_bool (mass upper + mass lower) (probability o)
        && Qle_bool ((mass upper * r + mass lower) * over) (probability o * factor o))%bool
    then Vector (- (place o + 1)) [upper; lower]
    else empty.

  Lemma spread_outcome_ok r o f u : 0 < r -> concave f -> 0 < u ->
    integral (spread_outcome r o) (fun k => f (u * r ^ (- k))) <= probability o * f (u * factor o).
  Proof.
    intros Hr Hf Hu. unfold spread_outcome.
    assert (Hover := over_power_ok power_bits r (place o) Hr). set (over := over_power _ _ _) in *.
    generalize (Qmin 1 ((factor o / over - 1) / (r - 1))). intros share.
    set (upper := rounded_down _). set (lower := rounded_down _).
    destruct (_ && _)%bool eqn:Htests.
    2: { apply Qmult_le_0_compat; [easy |]. apply concave_nonneg; auto with positive. }
    read_tests. unfold Vectors.integral. cbn [weigh first masses]. rewrite Qplus_0_r.
    replace (- (- (place o + 1) + 1))%Z with (place o) by lia. rewrite Z.opp_involutive.
    apply jensen; auto using mass_nonneg with positive.
    rewrite power_of_sum by easy. change (r ^ 1) with r.
    assert (0 <= mass upper * r + mass lower).
    { generalize (mass_nonneg parts upper) (mass_nonneg parts lower). nra. }
    assert (Hmoment : (mass upper * r + mass lower) * r ^ place o <= probability o * factor o)
      by nra.
    apply (Qmult_le_l _ _ u Hu) in Hmoment. lra.
  Qed.

  Definition spread (r : Q) (l : letter) : vector :=
    fold_right (fun o => added (spread_outcome r o)) empty l.

  Lemma spread_ok r l : 0 < r -> stands_for r (spread r l) [l].
  Proof.
    intros Hr f u Hf Hu. induction l as [| o l IH]; [apply Qle_refl |].
    cbn [spread fold_right]. rewrite added_ok.
    apply Qplus_le_compat; [now apply spread_outcome_ok | exact IH].
  Qed.

  Lemma convolved_stands_for r a b first second : 0 < r ->
    stands_for r a first -> stands_for r b second ->
    stands_for r (convolved parts a b) (first ++ second).
  Proof.
    intros Hr Ha Hb f u Hf Hu. rewrite means_app.
    eapply Qle_trans; [apply convolved_ok; intros; apply concave_nonneg; auto with positive |].
    eapply Qle_trans; [| apply Ha; auto using concave_means]. apply weigh_le. intros i.
    eapply Qle_trans; [| apply Hb; auto with positive]. apply weigh_le. intros j.
    apply concave_rises; auto with positive. rewrite Z.opp_add_distr, power_of_sum by easy. lra.
  Qed.

  (* Coarsening: each odd point is shared between its two neighbours, and then dropped. *)
  Definition coarsened (r : Q) (v : vector) : vector :=
    let shares := [rounded_down (1 / (1 + r)); rounded_down 1; rounded_down (r / (1 + r))] in
    halved (convolved parts v (Vector (-1) shares)).

  Lemma shares_ok r f x : 0 < r -> concave f -> 0 < x ->
    forall larger smaller, larger == x * r -> smaller * r == x ->
    mass (rounded_down (1 / (1 + r))) * f larger
    + mass (rounded_down (r / (1 + r))) * f smaller <= f x.
  Proof.
    intros Hr Hf Hx larger smaller Hlarger Hsmaller.
    assert (Hleft := @rounded_down_ok A parts (1 / (1 + r)) ltac:(apply Qle_shift_div_l; lra)).
    assert (Hright := @rounded_down_ok A parts (r / (1 + r)) ltac:(apply Qle_shift_div_l; lra)).
    assert (Hmass : 1 / (1 + r) + r / (1 + r) == 1) by (field; lra).
    assert (Hmoment : 1 / (1 + r) * larger + r / (1 + r) * smaller == x).
    { rewrite Hlarger, <- Hsmaller. field. lra. }
    assert (0 < larger) by nra. assert (0 < smaller) by nra.
    rewrite <- (Qmult_1_l (f x)). apply jensen; auto using mass_nonneg; nra.
  Qed.

  Lemma coarsened_ok r v letters : 0 < r ->
    stands_for r v letters -> stands_for (r * r) (coarsened r v) letters.
  Proof.
    intros Hr Hv f u Hf Hu. unfold coarsened. rewrite halved_ok.
    assert (Hsquare : forall j, (r * r) ^ (- j) == r ^ (- (2 * j))).
    { intros j. rewrite Qmult_power, <- power_of_sum by easy.
      now replace (- j + - j)%Z with (- (2 * j))%Z by lia. }
    eapply Qle_trans.
    { apply convolved_ok. intros i.
      destruct (Z.even i); [apply concave_nonneg; auto with positive | easy]. }
    eapply Qle_trans; [| now apply Hv]. apply weigh_le. intros i.
    unfold Vectors.integral. cbn [weigh first masses]. rewrite !(Z.even_add i).
    assert (Hparity := Zmod_even i).
    destruct (Z.even i); cbn - [Z.div Qpower Masses.mass Masses.rounded_down].
    - (* An even point keeps its mass. *)
      set (x := u * (r * r) ^ _). assert (Hx : 0 < x) by (unfold x; auto with positive).
      assert (Hsame : f x <= f (u * r ^ (- i))).
      { apply concave_rises; try easy. unfold x. rewrite Hsquare.
        replace (2 * ((i + 0) / 2))%Z with i by (Z.div_mod_to_equations; lia). lra. }
      generalize (@rounded_down_ok A parts 1 ltac:(lra)) (concave_nonneg f x Hf Hx). nra.
    - (* An odd point is shared. *)
      rewrite Qmult_0_r, Qplus_0_l, Qplus_0_r. apply shares_ok; auto with positive.
      + rewrite Hsquare, <- Qmult_assoc, <- (power_of_sum r _ 1) by easy.
        now replace (- (2 * ((i + -1) / 2)))%Z with (- i + 1)%Z by (Z.div_mod_to_equations; lia).
      + rewrite Hsquare, <- Qmult_assoc, <- (power_of_sum r _ 1) by easy.
        now replace (- (2 * ((i + 1) / 2)) + 1)%Z with (- i)%Z by (Z.div_mod_to_equations; lia).
  Qed.

  Fixpoint onto_coarsest (r : Q) (doublings : nat) (v : vector) : vector :=
    match doublings with O => v | S fewer => onto_coarsest (r * r) fewer (coarsened r v) end.

  Lemma onto_coarsest_ok letters doublings : forall r v, 0 < r ->
    stands_for r v letters ->
    stands_for (coarsest r doublings) (onto_coarsest r doublings v) letters.
  Proof. induction doublings; simpl; auto using coarsened_ok with positive. Qed.

  (* Blocks: v, v^2, v^4, ... on the coarsest lattice. The lattice on which we square is
     coarsened after every second squaring, so that the vectors stay short. *)
  Fixpoint blocks (squarings : nat) (coarsen_next : bool) (r : Q) (doublings : nat) (v : vector) :=
    onto_coarsest r doublings v ::
    match squarings with
    | O => []
    | S fewer =>
        let square := convolved parts v v in
        match coarsen_next, doublings with
        | true, S remaining => blocks fewer false (r * r) remaining (coarsened r square)
        | _, _ => blocks fewer true r doublings square
        end
    end.

  Lemma blocks_ok l squarings : forall coarsen_next r doublings v length e, 0 < r ->
    stands_for r v (repeat l length) ->
    stands_for (coarsest r doublings) (nth e (blocks squarings coarsen_next r doublings v) empty)
               (repeat l (2 ^ e * length)).
  Proof.
    induction squarings as [| fewer IH]; intros coarsen_next r doublings v length [| e] Hr Hv;
      cbn [blocks nth].
    1, 3: rewrite Nat.mul_1_l; now apply onto_coarsest_ok.
    { destruct e; apply empty_stands_for. }
    replace (2 ^ S e * length)%nat with (2 ^ e * (length + length))%nat by (simpl; lia).
    assert (Hsquare : stands_for r (convolved parts v v) (repeat l (length + length))).
    { rewrite repeat_app. now apply convolved_stands_for. }
    destruct coarsen_next, doublings; try now apply IH.
    apply (IH false (r * r)); auto using coarsened_ok with positive.
  Qed.

  (* The value of the vector v is nowhere over the function f. *)
  Definition below (r : Q) (v : vector) (f : Q -> Q) : Prop :=
    forall i, value_at parts v i <= f (r ^ i).

  Lemma below_le r v (f g : Q -> Q) : 0 < r -> f <<= g -> below r v f -> below r v g.
  Proof. intros Hr Hfg Hv i. eapply Qle_trans; [apply Hv | auto with positive]. Qed.

  Lemma empty_below r f : 0 < r -> concave f -> below r empty f.
  Proof. intros Hr Hf i. apply concave_nonneg; auto with positive. Qed.

  Lemma convolved_below r block v letters f : 0 < r -> concave f ->
    stands_for r block letters -> below r v f ->
    below r (convolved parts block v) (means letters f).
  Proof.
    intros Hr Hf Hblock Hv i. eapply Qle_trans; [apply convolved_ok, up_to_nonneg |].
    eapply Qle_trans; [| apply Hblock; auto with positive]. apply weigh_le. intros k.
    apply Qle_trans with (value_at parts v (i + - k)).
    - apply weigh_le. intros j. unfold up_to.
      destruct (Z.leb_spec (k + j) i), (Z.leb_spec j (i + - k)); easy || lia.
    - eapply Qle_trans; [apply Hv |]. apply concave_rises; auto with positive.
      now rewrite power_of_sum; [apply Qle_refl |].
  Qed.

  (* The start: a vector below min (1, u). All its mass begins at point 0. Then, again and again,
     the lowest point passes the share 1 / r of its mass down. Masses have twice the digits here. *)
  Notation U := (whole (Npos parts)).

  Fixpoint passed_down (steps : nat) (share unit : number A) (s : Z) (lowest : number A) higher :=
    match steps with
    | O => rescaled parts (s + 1) higher
    | S fewer =>
        let passed := least lowest (quotient (times share lowest) unit) in
        passed_down fewer share unit (s - 1) passed (minus lowest passed :: higher)
    end.

  Definition start (r : Q) (width : nat) : vector :=
    let unit := of_N (Npos (parts * parts)) in
    passed_down width (Masses.rounded_down (parts * parts) (/ r)) unit 0 unit [].

  Lemma passed_down_ok r share unit : 0 < r ->
    (forall w, r * mass (quotient (times share w) unit) <= mass w) ->
    forall steps s lowest higher,
    (forall i, weigh parts (lowest :: higher) s (up_to i) <= U * capped (r ^ i)) ->
    below r (passed_down steps share unit s lowest higher) capped.
  Proof.
    intros Hr Hshare.
    induction steps as [| fewer IH]; intros s lowest higher Hbelow; cbn [passed_down].
    { intros i. apply (Qmult_le_l _ _ U); [easy |].
      eapply Qle_trans; [apply rescaled_ok, up_to_nonneg |]. specialize (Hbelow i).
      cbn [weigh] in Hbelow.
      generalize (mass_nonneg parts lowest) (up_to_nonneg i s). nra. }
    set (passed := least _ _). apply IH. intros i. cbn [weigh] in *.
    rewrite Z.sub_add, mass_minus by (unfold passed; rewrite value_least; lia).
    assert (Hhere := Hbelow i). unfold up_to at 1 2. unfold up_to at 1 in Hhere.
    destruct (Z.leb_spec (s - 1) i), (Z.leb_spec s i); try lra; [| lia].
    (* Only the value at the new point s - 1 has changed. *)
    replace i with (s - 1)%Z by lia. clear Hhere.
    assert (Hpassed : r * mass passed <= mass lowest).
    { eapply Qle_trans; [| apply Hshare]. apply Qmult_le_l, mass_le; [easy |].
      unfold passed. rewrite value_least. lia. }
    assert (Hless : mass passed <= mass lowest)
      by (apply mass_le; unfold passed; rewrite value_least; lia).
    rewrite (weigh_nothing parts higher).
    2: { intros t Ht. unfold up_to. now destruct (Z.leb_spec t (s - 1)); [lia |]. }
    specialize (Hbelow s). unfold up_to at 1 in Hbelow. rewrite Z.leb_refl in Hbelow.
    assert (Hhigher := weigh_nonneg parts higher _ (up_to_nonneg s) (s + 1)).
    assert (Hstep : r ^ s == r * r ^ (s - 1)).
    { rewrite <- (power_of_sum r 1) by easy. now replace (1 + (s - 1))%Z with s by lia. }
    assert (HU := unit_positive parts). unfold capped in *.
    generalize (Q.le_min_l 1 (r ^ s)) (Q.le_min_r 1 (r ^ s)). intros Hone Hpower.
    destruct (Q.min_spec 1 (r ^ (s - 1))) as [[_ ->] | [_ ->]]; [nra |].
    apply (Qmult_le_l _ _ r Hr). nra.
  Qed.

  Lemma start_ok r width : 1 < r -> below r (start r width) capped.
  Proof.
    intros Hr. assert (HU := unit_positive parts).
    assert (Hsquare : whole (Npos (parts * parts)) == U * U)
      by apply (whole_times (Npos _) (Npos _)).
    apply passed_down_ok; [lra | |].
    - intros w. set (share := Masses.rounded_down _ _). set (unit := of_N _).
      assert (Hquotient := mass_quotient parts (times share w) unit).
      assert (Hshare : Masses.mass (parts * parts) share <= / r).
      { apply rounded_down_ok, Qinv_le_0_compat. lra. }
      unfold unit at 1 in Hquotient.
      rewrite value_of_N, mass_times in Hquotient.
      rewrite (mass_in_parts (parts * parts) share), <- Qmult_assoc in Hquotient.
      apply Qmult_le_l in Hquotient; [| easy].
      assert (Hinverse : r * (/ r * mass w) == mass w) by (field; lra).
      rewrite <- Hinverse. apply Qmult_le_l; [lra |]. generalize (mass_nonneg parts w). nra.
    - intros i. cbn [weigh]. setoid_replace (mass (@of_N A (Npos (parts * parts)))) with U.
      2: { unfold Masses.mass. rewrite value_of_N, Hsquare. now field. }
      rewrite Qplus_0_r. apply Qmult_le_l; [easy |]. unfold up_to. destruct (Z.leb_spec 0 i).
      + apply Q.min_glb; [lra |]. apply Qpower_1_le; [lra | easy].
      + apply concave_nonneg; [apply concave_capped | apply Qpower_0_lt; lra].
  Qed.
End Lattices.
