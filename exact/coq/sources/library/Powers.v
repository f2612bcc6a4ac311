(* Computing with terms: the powers of a list by the binomial theorem, and sums over products. *)
Require Import List NArith QArith Lia Lqa.
Require Import Statement Sums Arithmetic Terms.
Import ListNotations.

Fixpoint choose (j i : nat) : N :=
  match i, j with
  | O, _ => 1
  | S _, O => 0
  | S i', S j' => choose j' i' + choose j' i
  end%N.

Lemma choose_none j : choose j 0 = 1%N.
Proof. now destruct j. Qed.

Lemma choose_too_many j : forall i, (j < i)%nat -> choose j i = 0%N.
Proof. induction j; intros [| i] H; simpl; rewrite ?IHj; lia. Qed.

Lemma choose_next j : forall i,
  (choose j (S i) * N.of_nat (S i) = choose j i * N.of_nat (j - i))%N.
Proof.
  induction j as [| j IH]; intros [| i]; cbn [choose Nat.sub]; try lia.
  - specialize (IH O). rewrite choose_none in *. lia.
  - generalize (IH i) (IH (S i)). destruct (le_lt_dec j i).
    + rewrite (choose_too_many j (S i)) by lia. lia.
    + replace (j - i)%nat with (S (j - S i)) by lia. lia.
Qed.

Lemma pascal j g :
  sum (seq 0 (S (S j))) (fun i => whole (choose (S j) i) * g i)
  == sum (seq 0 (S j)) (fun i => whole (choose j i) * g (S i))
   + sum (seq 0 (S j)) (fun i => whole (choose j i) * g i).
Proof.
  assert (Hlonger : sum (seq 0 (S j)) (fun i => whole (choose j i) * g i)
                    == sum (seq 0 (S (S j))) (fun i => whole (choose j i) * g i)).
  { rewrite (seq_S (S j)), sum_app. cbn [sum Nat.add]. rewrite (choose_too_many j (S j)) by lia.
    change (whole 0) with 0. ring. }
  rewrite Hlonger, !(sum_first_apart (S j)), !choose_none.
  rewrite (Qplus_comm (sum _ _)), <- Qplus_assoc, <- sum_plus. apply Qplus_inj_l, sum_eq.
  intros i _. cbn [choose]. rewrite whole_plus. ring.
Qed.

(* The part of (t + rest)^j that takes t in i given places, and the rest in the others. *)
Definition part (t : term N) (rest : terms) (f : summand) (j i : nat) : summand := fun k l =>
  whole (count t ^ N.of_nat i)
  * act_all (repeat rest (j - i)) f (k + N.of_nat i * key t)%N (l * level t ^ N.of_nat i)%N.

Theorem binomial t rest f j : forall k l,
  act_all (repeat (t :: rest) j) f k l
  == sum (seq 0 (S j)) (fun i => whole (choose j i) * part t rest f j i k l).
Proof.
  induction j as [| j IH]; intros k l.
  { unfold part. simpl. rewrite N.add_0_r, N.mul_1_r. change (whole 1) with 1. ring. }
  rewrite pascal. cbn [repeat act_all]. rewrite (act_eq _ _ _ IH), act_cons.
  apply Qplus_comp.
  - (* The new place takes t. *)
    rewrite <- sum_scale. apply sum_eq. intros i _. unfold part. cbn [Nat.sub].
    rewrite Nat2N.inj_succ, !N.pow_succ_r', whole_times, N.mul_assoc.
    replace (k + N.succ (N.of_nat i) * key t)%N with (k + key t + N.of_nat i * key t)%N by lia.
    ring.
  - (* The new place takes a term of the rest. *)
    unfold act. rewrite (sum_eq rest) by (intros; symmetry; apply sum_scale). rewrite sum_swap.
    apply sum_eq. intros i Hi%in_seq. unfold part.
    replace (S j - i)%nat with (S (j - i)) by lia. cbn [repeat act_all].
    unfold act at 1. rewrite <- !sum_scale. apply sum_eq. intros u _.
    rewrite N.add_shuffle0, (N.mul_shuffle0 l). ring.
Qed.

(* The same function as f, with the values up to n worked out once. *)
Definition remember {T} (f : nat -> T) (n : nat) : nat -> T :=
  let known := map f (seq 0 (S n)) in
  fun j => match nth_error known j with Some result => result | None => f j end.

Lemma remember_ok {T} (f : nat -> T) n j : remember f n j = f j.
Proof.
  unfold remember. destruct (nth_error _ j) eqn:Hfound; [| easy].
  assert (Hj : (j < length (map f (seq 0 (S n))))%nat) by (apply nth_error_Some; congruence).
  rewrite map_length, seq_length in Hj.
  apply (nth_error_nth _ _ (f O)) in Hfound. now rewrite map_nth, seq_nth in Hfound.
Qed.

Section Computing.
  Context {A : arithmetic}.
  Notation long_terms := (list (term (number A))).

  Definition values (p : long_terms) : terms :=
    map (fun t => Term (value (count t)) (key t) (value (level t))) p.

  Definition scale (t : term (number A)) : long_terms -> long_terms :=
    map (fun u => Term (times (count t) (count u)) (key t + key u)%N (times (level t) (level u))).

  Lemma act_scale t p f k l :
    act (values (scale t p)) f k l
    == whole (value (count t)) * act (values p) f (k + key t)%N (l * value (level t))%N.
  Proof.
    unfold act, values, scale. rewrite !sum_map, <- sum_scale. apply sum_eq. intros u _.
    cbn [count key level]. rewrite !value_times, whole_times, N.add_assoc, N.mul_assoc. ring.
  Qed.

  (* The parts of (t + rest)^j from i on, where j = i + remaining.
     [lead] is (j choose i) t^i, and [rest_power m] is rest^m. *)
  Fixpoint expand (t : term N) (rest_power : nat -> long_terms) (remaining : nat) (i : N) lead :=
    scale lead (rest_power remaining) ++
    match remaining with
    | O => []
    | S fewer =>
        let ways := times (count lead) (of_N (count t * N.of_nat remaining)) in
        let next := Term (quotient ways (of_N (N.succ i)))
                         (key lead + key t)%N
                         (times (level lead) (of_N (level t))) in
        expand t rest_power fewer (N.succ i) next
    end.

  Definition is_power (p : terms) (j : nat) (result : long_terms) : Prop :=
    forall f, act (values result) f === act_all (repeat p j) f.

  Lemma expand_ok t rest rest_power f j k l : (forall m, is_power rest m (rest_power m)) ->
    forall remaining i lead,
    j = (i + remaining)%nat ->
    value (count lead) = (choose j i * count t ^ N.of_nat i)%N ->
    key lead = (N.of_nat i * key t)%N ->
    value (level lead) = (level t ^ N.of_nat i)%N ->
    act (values (expand t rest_power remaining (N.of_nat i) lead)) f k l
    == sum (seq i (S remaining)) (fun i => whole (choose j i) * part t rest f j i k l).
  Proof.
    intros Hrest.
    induction remaining as [| fewer IH]; intros i lead Hj Hcount Hkey Hlevel;
      cbn [expand]; unfold values, act; rewrite map_app, sum_app; apply Qplus_comp.
    1, 3: etransitivity; [apply act_scale |];
      rewrite (Hrest _ f), Hcount, Hkey, Hlevel, whole_times; unfold part;
      rewrite Hj, (Nat.add_comm i), Nat.add_sub; ring.
    { reflexivity. }
    rewrite <- Nat2N.inj_succ. apply IH; cbn [count key level]; autorewrite with value; try lia.
    - replace (S fewer) with (j - i)%nat by lia. symmetry. apply N.div_unique_exact; [lia |].
      rewrite Hcount, (N.mul_assoc (N.of_nat _)), (N.mul_comm (N.of_nat _)), choose_next.
      rewrite Nat2N.inj_succ, N.pow_succ_r'. ring.
    - rewrite Hlevel, Nat2N.inj_succ, N.pow_succ_r'. ring.
  Qed.

  Definition one : term (number A) := Term (of_N 1) 0%N (of_N 1).

  Definition term_power (t : term N) (j : N) : term (number A) :=
    Term (power (of_N (count t)) j) (j * key t)%N (power (of_N (level t)) j).

  Lemma term_power_ok t j : is_power [t] j [term_power t (N.of_nat j)].
  Proof.
    intros f k l. unfold act. cbn [values map sum term_power count key level].
    autorewrite with value. revert k l. induction j as [| j IH]; intros k l.
    - simpl. rewrite N.add_0_r, N.mul_1_r. change (whole 1) with 1. ring.
    - cbn [repeat act_all]. rewrite act_cons, <- IH.
      rewrite Nat2N.inj_succ, !N.pow_succ_r', whole_times, N.mul_assoc.
      replace (k + N.succ (N.of_nat j) * key t)%N with (k + key t + N.of_nat j * key t)%N by lia.
      unfold act. cbn [sum]. ring.
  Qed.

  (* [powers p n j] is p^j. The number n only says how much is worth remembering. *)
  Fixpoint powers (p : terms) (n : nat) : nat -> long_terms :=
    match p with
    | [] => fun j => match j with O => [one] | S _ => [] end
    | [t] => fun j => [term_power t (N.of_nat j)]
    | t :: rest =>
        let rest_power := remember (powers rest n) n in fun j => expand t rest_power j 0 one
    end.

  Theorem powers_ok p n : forall j, is_power p j (powers p n j).
  Proof.
    induction p as [| t [| u rest] IH]; intros j.
    - intros f k l. destruct j; [| reflexivity]. unfold act. simpl.
      rewrite value_of_N, N.add_0_r, N.mul_1_r. change (whole 1) with 1. ring.
    - apply term_power_ok.
    - intros f k l. rewrite binomial.
      apply (expand_ok t (u :: rest) (remember (powers (u :: rest) n) n) f j k l) with (i := O);
        cbn [one count key level]; rewrite ?value_of_N, ?choose_none; try reflexivity.
      intros m. now rewrite remember_ok.
  Qed.

  (* [act_all], computed. *)
  Fixpoint total (factors : list long_terms) (f : N -> number A -> number A) k l : number A :=
    match factors with
    | [] => f k l
    | p :: others =>
        let add_term subtotal t :=
          plus subtotal (times (count t) (total others f (k + key t)%N (times l (level t)))) in
        fold_left add_term p (of_N 0)
    end.

  Lemma value_fold {T} (g : T -> number A) items : forall start,
    whole (value (fold_left (fun subtotal t => plus subtotal (g t)) items start))
    == whole (value start) + sum items (fun t => whole (value (g t))).
  Proof.
    induction items as [| t items IH]; intros; simpl; [| rewrite IH, value_plus, whole_plus]; ring.
  Qed.

  Lemma total_ok f (g : summand) factors :
    (forall k l, whole (value (f k l)) == g k (value l)) ->
    forall k l, whole (value (total factors f k l)) == act_all (map values factors) g k (value l).
  Proof.
    intros Hf. induction factors as [| p others IH]; intros k l; [apply Hf |]. simpl.
    rewrite value_fold, value_of_N, Qplus_0_l. unfold act, values at 1. rewrite sum_map.
    apply sum_eq. intros t _. now rewrite value_times, whole_times, IH, value_times.
  Qed.
End Computing.
