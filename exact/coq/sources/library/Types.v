(* The converse on types: a check, and the theorem that the check proves a line.
   The "type" of an input word says how often it uses each list of terms. Words of one type
   have the same score, so the check visits each type once. *)
Require Import List NArith QArith Qminmax Lia Lqa Permutation FMapPositive.
Require Import Statement Sums Lines Arithmetic Terms Powers.
Import ListNotations.

(* What a certificate supplies. None of it is trusted: bad hints only make the check fail. *)
Record hints := {
  denominator : N;           (* D: it makes each entry of the channel whole *)
  fineness : N;              (* K: levels and thresholds are counted in units of 1 / (K D^n) *)
  group_of : list nat;       (* the group of each output letter *)
  thresholds : list (N * N); (* (m, e) for m 2^e, for each class of output words in order *)
}.

(* Keys count the letters of each group but the first, as digits in base n + 1. *)
Definition group_weight (n group : nat) : N :=
  match group with O => 0 | S place => N.of_nat (S n) ^ N.of_nat place end%N.

(* The keys of the classes, in the order of a certificate, in front of [later]. *)
Fixpoint class_keys (weights : list N) (n : nat) (start : N) (later : list N) : list N :=
  match weights with
  | [] => later
  | [weight] => (start + N.of_nat n * weight)%N :: later
  | weight :: others =>
      let with_count keys j := class_keys others (n - j) (start + N.of_nat j * weight) keys in
      fold_left with_count (seq 0 (S n)) later
  end.

Definition same_terms (p q : terms) : {p = q} + {p <> q}.
Proof. apply list_eq_dec. decide equality; apply N.eq_dec. Defined.

Section AllTypes.
  Context {A : arithmetic}.
  Notation long_terms := (list (term (number A))).
  Variable passes : list long_terms -> bool.

  (* Share n places among the letters in every way, and test the product of their powers.
     A letter is given by the function that computes its powers. *)
  Fixpoint all_types (letters : list (nat -> long_terms)) (n : nat) chosen : bool :=
    match letters with
    | [] => false
    | [last] => passes (chosen ++ [last n])
    | letter :: others =>
        forallb (fun j => all_types others (n - j) (chosen ++ [letter j])) (seq 0 (S n))
    end.

  Lemma act_all_power p n j (chosen : list long_terms) rest f :
    act_all (map values (chosen ++ [powers p n j]) ++ rest) f
    === act_all (map values chosen ++ repeat p j ++ rest) f.
  Proof.
    induction chosen as [| q chosen IH]; simpl.
    - rewrite act_all_app. apply powers_ok.
    - now apply act_eq.
  Qed.

  Lemma all_types_ok f k l least n :
    (forall factors, passes factors = true -> least <= act_all (map values factors) f k l) ->
    forall letters word chosen,
    incl word letters ->
    all_types (map (fun p => powers p n) letters) (length word) chosen = true ->
    least <= act_all (map values chosen ++ word) f k l.
  Proof.
    intros Hpasses. induction letters as [| p others IH]; [discriminate |].
    intros word chosen (j & rest & Hperm & Hrest)%gather Hall.
    rewrite (Permutation_length Hperm), app_length, repeat_length in Hall.
    rewrite (act_all_permuted _ _ f (Permutation_app_head _ Hperm)), <- (act_all_power p n).
    destruct others as [| q others].
    - apply incl_l_nil in Hrest as ->. rewrite app_nil_r. rewrite Nat.add_0_r in Hall.
      now apply Hpasses.
    - apply IH; [easy |]. replace (length rest) with (j + length rest - j)%nat by lia.
      apply (proj1 (forallb_forall _ _) Hall j), in_seq. lia.
  Qed.
End AllTypes.

Section Check.
  Variables (A : arithmetic) (W : channel) (n : nat) (h : hints).

  Definition scaled (a b : nat) : N :=
    Z.to_N (Qnum (entry W a b)) * denominator h / Npos (Qden (entry W a b)).

  Definition scales_exactly : bool :=
    forallb (fun a =>
      forallb (fun b => Qeq_bool (whole (scaled a b)) (whole (denominator h) * entry W a b))
        (seq 0 (outputs W)))
      (seq 0 (inputs W)).

  Definition weight (b : nat) : N := group_weight n (nth b (group_of h) O).

  Definition threshold_table : PositiveMap.t (number A) :=
    let weights := map (group_weight n) (seq 0 (S (list_max (group_of h)))) in
    let add table '(k, (m, e)) :=
      PositiveMap.add (N.succ_pos k) (times (of_N m) (power (of_N 2) e)) table in
    fold_left add (combine (class_keys weights n 0 []) (thresholds h)) (PositiveMap.empty _).

  Definition threshold : N -> number A :=
    let table := threshold_table in
    let zero := of_N 0 in
    fun k => match PositiveMap.find (N.succ_pos k) table with Some z => z | None => zero end.

  Definition unit : number A :=
    times (of_N (fineness h)) (power (of_N (denominator h)) (N.of_nat n)).

  (* The sum of z over all output words: every letter counts, with level 1. *)
  Definition threshold_sum (z : N -> number A) : number A :=
    let all_outputs := letter_terms (outputs W) weight (fun _ _ => 1%N) O in
    total [powers all_outputs n n] (fun k l => times l (z k)) 0%N (of_N 1).

  Definition scores_pass (z : N -> number A) (enough : number A -> bool) : bool :=
    let rows := map (letter_terms (outputs W) weight scaled) (seq 0 (inputs W)) in
    let letters := map (fun p => powers p n) (nodup same_terms rows) in
    let start := of_N (fineness h) in
    let score factors := total factors (fun k l => least l (z k)) 0%N start in
    all_types (fun factors => enough (score factors)) letters n [].

  (* Is every score at least a, and the sum of the thresholds at most b? *)
  Definition check (a b : Q) : bool :=
    let z := threshold in
    is_stochastic W && scales_exactly && negb (at_most unit (of_N 0))
    && over_ratio b unit (threshold_sum z) && scores_pass z (under_ratio a unit).

  Lemma threshold_sum_ok z :
    whole (value (threshold_sum z))
    == sum (words (outputs W) n) (fun y => whole (value (z (word_key weight y)))).
  Proof.
    set (f := fun k l => whole (l * value (z k))). unfold threshold_sum.
    rewrite (total_ok _ f) by (intros; now rewrite value_times).
    cbn [map act_all]. rewrite (powers_ok _ n n f), value_of_N.
    set (row := letter_terms _ _ _).
    replace (repeat (row O) n) with (map row (repeat O n)) by (elim n; simpl; congruence).
    unfold row. rewrite <- sum_by_terms, repeat_length by reflexivity. apply sum_eq. intros y _.
    assert (Hones : forall x y, word_level (fun _ _ => 1%N) x y = 1%N).
    { induction x as [| a x IH]; intros [| b y']; cbn [word_level]; now rewrite ?IH. }
    unfold f. now rewrite Hones, !N.mul_1_l.
  Qed.

  Lemma scores_pass_ok z a x :
    scores_pass z (under_ratio a unit) = true -> In x (words (inputs W) n) ->
    a * whole (value unit) <= sum (words (outputs W) n) (fun y =>
      whole (N.min (fineness h * word_level scaled x y) (value (z (word_key weight y))))).
  Proof.
    intros Hpass [Hlength Hletters]%in_words. set (f := fun k l => whole (N.min l (value (z k)))).
    rewrite <- Hlength at 1.
    assert (Hzero : forall k, f k 0%N == 0) by (intros; unfold f; now rewrite N.min_0_l).
    eapply Qle_trans; [| apply Qle_lteq; right; symmetry;
                         apply (sum_by_terms (outputs W) weight scaled f x Hzero 0 (fineness h))].
    unfold scores_pass in Hpass. set (row := letter_terms _ _ _) in *.
    assert (Hn : length (map row x) = n) by now rewrite map_length.
    eapply (@all_types_ok A) with (chosen := []) (word := map row x); [| | rewrite Hn; exact Hpass].
    - intros factors Henough%under_ratio_ok.
      rewrite (total_ok _ f), value_of_N in Henough; [easy |]. intros. now rewrite value_least.
    - intros p Hp. apply nodup_In. revert p Hp. now apply incl_map.
  Qed.

  Lemma level_is_chance : scales_exactly = true -> forall x y,
    length y = length x -> incl x (seq 0 (inputs W)) -> incl y (seq 0 (outputs W)) ->
    whole (word_level scaled x y) == whole (denominator h ^ N.of_nat (length x)) * chance W x y.
  Proof.
    intros Hexact. induction x as [| a x IH]; intros [| b y] [= Hlength] || intros [| b y] [=].
    { reflexivity. }
    intros [Ha Hx]%incl_cons_inv [Hb Hy]%incl_cons_inv.
    apply (proj1 (forallb_forall _ _) Hexact) in Ha.
    apply (proj1 (forallb_forall _ _) Ha), Qeq_bool_eq in Hb.
    cbn [word_level chance length].
    rewrite Nat2N.inj_succ, N.pow_succ_r', !whole_times, Hb, IH by easy. ring.
  Qed.

  Theorem sound a b : check a b = true -> every_code W n (above a b).
  Proof.
    intros [[[[HW Hexact]%andb_prop Hunit]%andb_prop Hsum]%andb_prop Hscores]%andb_prop.
    split; [now apply is_stochastic_ok |]. intros M encode decode HM Hcode.
    set (U := whole (value unit)).
    assert (HU : 0 < U).
    { apply whole_positive. rewrite value_at_most, value_of_N, <- N.ltb_antisym in Hunit.
      now apply N.ltb_lt. }
    set (z := fun y => / U * whole (value (threshold (word_key weight y)))).
    assert (Hz : forall y, U * z y == whole (value (threshold (word_key weight y)))).
    { intros y. unfold z. field. lra. }
    apply (one_shot _ M (fun m => chance W (encode m)) z); [easy | | |].
    - intros y. apply (Qmult_le_l _ _ U HU). rewrite Hz, Qmult_0_r. apply whole_nonneg.
    - apply (Qmult_le_l _ _ U HU). rewrite <- sum_scale, (sum_eq _ _ _ (fun y _ => Hz y)).
      rewrite <- threshold_sum_ok, Qmult_comm. now apply over_ratio_ok.
    - intros m Hx%Hcode. apply (Qmult_le_l _ _ U HU). rewrite <- sum_scale, Qmult_comm.
      eapply Qle_trans; [apply (scores_pass_ok _ _ _ Hscores Hx) |].
      apply in_words in Hx as [Hn Hx]. apply sum_le. intros y [Hlength Hy]%in_words.
      destruct (Q.min_spec (chance W (encode m) y) (z y)) as [[_ ->] | [_ ->]].
      + eapply Qle_trans; [apply whole_le, N.le_min_l |]. unfold U, unit. autorewrite with value.
        rewrite !whole_times, (level_is_chance Hexact (encode m) y), Hn by (easy || congruence).
        lra.
      + rewrite Hz. apply whole_le, N.le_min_r.
  Qed.
End Check.
