(* Lists of masses multiply like polynomials. Most of the time of a product converse goes here,
   so we use Karatsuba's method, and prove that it agrees with long multiplication. *)
Require Import List ZArith QArith Lia Lqa.
Require Import Arithmetic Masses.
Import ListNotations.

Section Multiplication.
  Context {A : arithmetic}.
  Variable parts : positive.
  Notation U := (whole (Npos parts)).
  Notation mass := (@mass A parts).
  Notation weigh := (@weigh A parts).
  Implicit Types xs ys : list (number A).

  (* Sums and differences, point by point. *)

  Fixpoint sums xs ys : list (number A) :=
    match xs, ys with
    | [], _ => ys
    | _, [] => xs
    | x :: xs', y :: ys' => plus x y :: sums xs' ys'
    end.

  Lemma sums_ok g xs : forall ys s, weigh (sums xs ys) s g == weigh xs s g + weigh ys s g.
  Proof.
    induction xs as [| x xs IH]; intros [| y ys] s; simpl; rewrite ?IH, ?mass_plus; ring.
  Qed.

  Fixpoint differences xs ys : list (number A) :=
    match ys with [] => xs | y :: ys' => minus (hd zero xs) y :: differences (tl xs) ys' end.

  (* Our subtraction stops at 0, so ys must be nowhere over xs. *)
  Lemma differences_ok g ys : forall xs s,
    (forall h, nonneg h -> weigh ys s h <= weigh xs s h) ->
    weigh (differences xs ys) s g == weigh xs s g - weigh ys s g.
  Proof.
    induction ys as [| y ys IH]; intros xs s Hunder; simpl; [ring |].
    rewrite IH, mass_minus, (weigh_first_apart _ xs); [ring | |].
    - (* Weigh the first point alone. *)
      set (here := fun i => if (i <=? s)%Z then 1 else 0).
      assert (Hlater : forall ws, weigh ws (s + 1) here == 0).
      { intros. apply weigh_nothing. intros i Hi. unfold here.
        now destruct (Z.leb_spec i s); [lia |]. }
      assert (Hhere : nonneg here) by (intros i; unfold here; now destruct (i <=? s)%Z).
      apply Hunder in Hhere. rewrite !(weigh_first_apart _ _ s), !Hlater in Hhere.
      unfold here in Hhere. rewrite Z.leb_refl in Hhere. cbn [hd] in Hhere.
      rewrite whole_le, !(mass_in_parts parts). apply Qmult_le_l; [easy | lra].
    - (* Weigh all points but the first. *)
      intros h Hh. set (later := fun i => if (i <=? s)%Z then 0 else h i).
      assert (Hsame : forall ws, weigh ws (s + 1) later == weigh ws (s + 1) h).
      { intros. apply weigh_eq. intros i Hi. unfold later.
        now destruct (Z.leb_spec i s); [lia |]. }
      assert (Hlater : nonneg later) by (intros i; unfold later; now destruct (i <=? s)%Z).
      apply Hunder in Hlater. rewrite !(weigh_first_apart _ _ s), !Hsame in Hlater.
      unfold later in Hlater. rewrite Z.leb_refl in Hlater. cbn [tl] in Hlater. lra.
  Qed.

  Fixpoint add_multiple (c : number A) (xs ys : list (number A)) : list (number A) :=
    match xs, ys with
    | [], _ => ys
    | x :: xs', [] => times c x :: add_multiple c xs' []
    | x :: xs', y :: ys' => plus (times c x) y :: add_multiple c xs' ys'
    end.

  Lemma add_multiple_ok c g xs : forall ys s,
    weigh (add_multiple c xs ys) s g == whole (value c) * weigh xs s g + weigh ys s g.
  Proof.
    induction xs as [| x xs IH]; intros [| y ys] s; cbn [add_multiple Masses.weigh];
      rewrite ?IH, ?mass_plus, ?mass_times; cbn [Masses.weigh]; ring.
  Qed.

  (* What the product of two lists should weigh: points add, and masses multiply. *)
  Definition weigh_pairs xs s ys t (g : Z -> Q) : Q :=
    weigh xs s (fun i => weigh ys t (fun j => g (i + j)%Z)).

  (* Long multiplication. It is quickest if the first list is the one with many zeros. *)
  Fixpoint multiplied xs ys : list (number A) :=
    match xs with
    | [] => []
    | x :: xs' =>
        let shifted := zero :: multiplied xs' ys in
        if is_zero x then shifted else add_multiple x ys shifted
    end.

  Lemma multiplied_ok ys t g xs : forall s,
    weigh (multiplied xs ys) (s + t) g == U * weigh_pairs xs s ys t g.
  Proof.
    unfold weigh_pairs.
    induction xs as [| x xs IH]; intros s; cbn [multiplied Masses.weigh]; [ring |].
    destruct (is_zero x) eqn:Hx; [rewrite (is_zero_ok _ x Hx) | rewrite add_multiple_ok];
      cbn [Masses.weigh]; rewrite Z.add_shuffle0, IH, zero_ok, ?weigh_shift;
      rewrite ?(mass_in_parts parts); ring.
  Qed.

  (* Taking a list apart into its even and its odd places, and putting it together again. *)

  Fixpoint alternate (keep : bool) (ws : list (number A)) : list (number A) :=
    match ws with
    | [] => []
    | w :: later => if keep then w :: alternate false later else alternate true later
    end.

  Notation evens := (alternate true).
  Notation odds := (alternate false).

  Lemma weigh_apart ws : forall g,
    weigh ws 0 g
    == weigh (evens ws) 0 (fun i => g (2 * i)%Z) + weigh (odds ws) 0 (fun i => g (2 * i + 1)%Z).
  Proof.
    induction ws as [| w ws IH]; intros g; [easy |]. cbn [alternate Masses.weigh].
    change (0 + 1)%Z with (1 + 0)%Z. rewrite !weigh_shift, IH, <- Qplus_assoc.
    apply Qplus_inj_l. rewrite Qplus_comm.
    apply Qplus_comp; apply weigh_at; intros; lia.
  Qed.

  Fixpoint interleaved xs ys : list (number A) :=
    match xs with
    | [] => flat_map (fun y => [zero; y]) ys
    | x :: xs' => x :: hd zero ys :: interleaved xs' (tl ys)
    end.

  Lemma interleaved_ok g xs : forall ys s,
    weigh (interleaved xs ys) (2 * s) g
    == weigh xs s (fun i => g (2 * i)%Z) + weigh ys s (fun i => g (2 * i + 1)%Z).
  Proof.
    assert (Hnext : forall s, (2 * s + 1 + 1 = 2 * (s + 1))%Z) by lia.
    induction xs as [| x xs IH]; intros ys; cbn [interleaved Masses.weigh].
    - induction ys as [| y ys IH]; intros s; [easy |]. cbn [flat_map app Masses.weigh].
      rewrite Hnext, IH, zero_ok. ring.
    - intros s. rewrite Hnext, IH, (weigh_first_apart _ ys). ring.
  Qed.

  (* Karatsuba's method. The even places of a product come from even times even, and from odd
     times odd. The odd places come from the two mixed products. One more product gives both. *)

  Fixpoint has_few_masses (few : nat) xs : bool :=
    match xs, few with
    | [], _ => true
    | _, O => false
    | x :: xs', S fewer => has_few_masses (if is_zero x then few else fewer) xs'
    end.

  (* With few masses, long multiplication is quicker. [depth] shows Coq that this ends. *)
  Fixpoint karatsuba (depth : nat) xs ys : list (number A) :=
    match depth, has_few_masses 8 xs with
    | S less, false =>
        let even := karatsuba less (evens xs) (evens ys) in
        let odd := karatsuba less (odds xs) (odds ys) in
        let all := karatsuba less (sums (evens xs) (odds xs)) (sums (evens ys) (odds ys)) in
        interleaved (sums even (zero :: odd)) (differences all (sums even odd))
    | _, _ => multiplied xs ys
    end.

  Notation pairs xs ys := (weigh_pairs xs 0 ys 0).

  Lemma pairs_nonneg xs ys g : nonneg g -> 0 <= U * pairs xs ys g.
  Proof.
    intros Hg. apply Qmult_le_0_compat; [easy |].
    apply weigh_nonneg. intros i. now apply weigh_nonneg.
  Qed.

  Lemma pairs_of_sums xs xs' ys ys' g :
    pairs (sums xs xs') (sums ys ys') g
    == pairs xs ys g + pairs xs ys' g + (pairs xs' ys g + pairs xs' ys' g).
  Proof.
    unfold weigh_pairs. rewrite sums_ok, <- !weigh_plus.
    apply Qplus_comp; apply weigh_eq; intros; apply sums_ok.
  Qed.

  Lemma pairs_apart xs ys g :
    pairs xs ys g
    == pairs (evens xs) (evens ys) (fun i => g (2 * i)%Z)
     + pairs (evens xs) (odds ys) (fun i => g (2 * i + 1)%Z)
     + (pairs (odds xs) (evens ys) (fun i => g (2 * i + 1)%Z)
        + pairs (odds xs) (odds ys) (fun i => g (2 * (1 + i))%Z)).
  Proof.
    unfold weigh_pairs. rewrite (weigh_apart xs), <- !weigh_plus.
    apply Qplus_comp; apply weigh_eq; intros; rewrite (weigh_apart ys);
      apply Qplus_comp; apply weigh_at; intros; lia.
  Qed.

  Lemma karatsuba_from_zero depth : forall xs ys g,
    weigh (karatsuba depth xs ys) 0 g == U * pairs xs ys g.
  Proof.
    induction depth as [| less IH]; intros xs ys g; cbn [karatsuba].
    { apply (multiplied_ok ys 0 g xs 0). }
    destruct (has_few_masses 8 xs); [apply (multiplied_ok ys 0 g xs 0) |].
    rewrite (interleaved_ok g _ _ 0), differences_ok.
    - rewrite !sums_ok. cbn [Masses.weigh]. change (0 + 1)%Z with (1 + 0)%Z.
      rewrite weigh_shift, zero_ok, !IH, pairs_of_sums, (pairs_apart xs ys). ring.
    - intros h Hh. rewrite sums_ok, !IH, pairs_of_sums.
      generalize (pairs_nonneg (evens xs) (odds ys) h Hh) (pairs_nonneg (odds xs) (evens ys) h Hh).
      lra.
  Qed.

  Theorem karatsuba_ok depth xs s ys t g :
    weigh (karatsuba depth xs ys) (s + t) g == U * weigh_pairs xs s ys t g.
  Proof.
    rewrite <- multiplied_ok, <- (Z.add_0_r (s + t)), !(weigh_shift _ _ _ (s + t)).
    now rewrite karatsuba_from_zero, (multiplied_ok ys 0 _ xs 0).
  Qed.
End Multiplication.
